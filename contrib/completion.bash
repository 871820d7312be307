# Bash completion for the bladepipe programs. It reads their --help.
# shellcheck shell=bash

_bladepipe() {
  local program=$1 word=$2 previous=$3 choices=
  if [[ $word == -* ]]; then
    choices=$("$program" --help | sed -nE 's/^  (-., )?(--[a-z-]+).*/\2/p')
  elif [[ $previous =~ ^--[a-z-]+$ ]]; then
    choices=$("$program" --help | sed -nE "s/^  $previous ([a-z]+\|[a-z|]+).*/\1/p" | tr '|' ' ')
  elif [ "$previous" = "$program" ]; then
    choices=$("$program" --help | sed -nE 's/^  ([a-z]+) PROJECT.*/\1/p')
  fi
  mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}

complete -o default -F _bladepipe blade-stack blade-studio blade-sweep blend-roll core-offset hom-diffuse iges-read iges-write mesh-write model-info
complete -o default -F _bladepipe model-plot proj-db row-build sect-read sect-write skin-fair step-read step-write te-slot topo-orient
