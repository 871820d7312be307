# The sets of blade sections that have walls, and how each is read.
# shellcheck shell=bash

# read_set NAME: its model, on standard output.
read_set() (
  cd "$CORPUS/sections" || return
  hecc="hecc-hot/HECCvanedCoordinates"
  case $1 in
  rotor37-turbogrid) set -- rotor37-turbogrid/BladeGen.inf ;;
  rotor37-nasa)
    set -- --units cm --axis x --blades 36 --hub "$1/hub_R37.dat" --shroud "$1/shroud_R37.dat" "$1/profile_R37.dat"
    ;;
  rotor37-nasa-csv)
    set -- --units cm --axis x --blades 36 --hub rotor37-nasa/hub_R37.dat --shroud rotor37-nasa/shroud_R37.dat \
      rotor37-nasa/R37_profile0?.csv
    ;;
  rotor37-cffc) set -- --angles rad --blades 36 "$1"/rotor37{geometry,hub-shroud}.dat ;;
  rotor37-geomturbo) set -- --units m "$1/Rotor37_Autoblade.geomTurbo" ;;
  rotor37-variant) set -- compressor-geomturbo/rotor_db.geomTurbo ;;
  rotor67) set -- --blades 22 rotor67-nasa/rotor67geometry.dat ;;
  autoblade-impeller) set -- --units m compressor-geomturbo/cc_autoblade.geomTurbo ;;
  hannover-igv) set -- hannover-4ac/0_IGV_Vane.inf ;;
  hannover-rotor1) set -- hannover-4ac/1_Rotor1_Blade.inf ;;
  hannover-stator1) set -- hannover-4ac/2_Stator1_Vane.inf ;;
  stac-*) set -- "stac-turbogrid/${1#stac-}.inf" ;;
  cfturbo-pump) set -- cfturbo-impeller/test.inf ;;
  hecc-impeller) set -- --units in --blades 15 "$hecc"_{impeller,flowpath}* ;;
  hecc-diffuser) set -- --units in --blades 20 "$hecc"_{diffuser,flowpath}* ;;
  hecc-exit-vane) set -- --units in --blades 60 "$hecc"_{EGV,flowpath}* ;;
  e3-*) set -- "e3-hpt-derived/${1#e3-}.inf" ;;
  vki-vane) set -- --units mm --axis z --blades 29 vki-cicatelli/*.{dat,curve} ;;
  esac
  sect-read --quiet "$@"
)
