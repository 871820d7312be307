# Pattern rules for bladepipe's programs, for GNU make. See bladepipe-make(7).
ifndef bp_here
bp_here := $(dir $(lastword $(MAKEFILE_LIST)))
bp_goal := $(.DEFAULT_GOAL)

BP_OUT ?= out
ifeq ($(filter-out $(firstword $(CURDIR)),$(abspath $(BP_OUT))),)
$(error BP_OUT must name a folder of its own, or results could replace sources)
endif

BP_STEP.sewn ?= topo-orient $(TOPO_ORIENT_FLAGS)
BP_STEP.skinned ?= skin-fair $(SKIN_FAIR_FLAGS)
BP_STEP.row ?= row-build $(ROW_BUILD_FLAGS)
BP_STEP.filleted ?= blend-roll $(BLEND_ROLL_FLAGS)
BP_STEP.hollow ?= core-offset $(CORE_OFFSET_FLAGS)
BP_STEP.slotted ?= te-slot $(TE_SLOT_FLAGS)
BP_STEP.graded ?= hom-diffuse $(HOM_DIFFUSE_FLAGS)
bp_steps := $(patsubst BP_STEP.%,%,$(filter BP_STEP.%,$(.VARIABLES)))

bp_quote = '$(subst ','\'',$1)'
bp_flag = $(findstring $1,$(firstword -$(MAKEFLAGS)))

# A model is a file, or a stage with a file that stands for it and holds its digest.
bp_model := $(if $(BP_PROJECT),stage,bpx)
bp_stage = $(call bp_quote,$(BP_PROJECT)) $(call bp_quote,$1)
bp_place = $(call bp_quote,$(if $(BP_PROJECT),$(BP_PROJECT):$1,$(BP_OUT)/$1.bpx))

# Whether to run is decided in the recipe, as only there are a target's own and inherited variables all in force.
# bp_run COMMAND,OTHER INPUTS,STAGE
bp_record = $(call bp_quote,$(BP_OUT)/.made/$@)
bp_inputs = $(foreach file,$(filter-out bp_always,$^),$(call bp_quote,$(file))) $(call bp_quote,$<)
bp_verdict = $(shell PATH=$(call bp_quote,$(PATH)) exec $(call bp_quote,$(bp_here)verdict) $(call bp_quote,$@) \
  $(bp_record) $(call bp_stage,$3) $(call bp_quote,$1) $(bp_inputs) $2)
bp_forced = $(call bp_flag,B)$(if $(call bp_flag,n),$(filter $^,$(bp_begun)))
bp_run = $(call bp_run_if_stale,$1,$(bp_verdict),$3)
bp_run_if_stale = $(if $(filter fresh,$(firstword $2)),$(if $(bp_forced),$(bp_recipe)),$(bp_recipe))
define bp_recipe
$(eval bp_begun += $$@)@mkdir -p -- "$$(dirname -- $(call bp_quote,$@))" "$$(dirname -- $(bp_record))"; rm -f -- $(bp_record)
$1
@$(if $3,proj-db digest -o $(call bp_quote,$@) -- $(call bp_stage,$3) && )echo $(lastword $2) >$(bp_record)
endef
bp_begun :=

bp_update = $(call bp_run,$1,$2,)
# bp_make_model COMMAND,NAME,INPUT
bp_make_model = $(call bp_run,$(strip $1) -o $(call bp_place,$2) -- $3,,$(if $(BP_PROJECT),$2))
# A result that was copied to beside the sources would be read in place of being made.
bp_check_source = $(if $(filter $(bp_steps:%=.%),$(suffix $*)),$(error $< is named like the result of a step; rename it))

define bp_reader
$(BP_OUT)/%.$(bp_model):: %.$1 bp_always
	$$(bp_check_source)$$(call bp_make_model,$2 $$($3),$$*,$$(call bp_quote,$$<))
endef

define bp_step
$(BP_OUT)/%.$1.$(bp_model): $(BP_OUT)/%.$(bp_model) bp_always
	$$(call bp_make_model,$$(BP_STEP.$1),$$*.$1,$$(call bp_place,$$*))
.PRECIOUS: $(BP_OUT)/%.$1.$(bp_model)
endef

# bp_writer EXTENSION,PROGRAM,FLAGS
define bp_writer
$(BP_OUT)/%.$1: $(BP_OUT)/%.$(bp_model) bp_always
	$$(call bp_update,$$(strip $2 $$($3)) -o $$(call bp_quote,$$@) -- $$(call bp_place,$$*))
.PRECIOUS: $(BP_OUT)/%.$1
endef

bp_rules = $(foreach bp_word,$2,$(eval $(call $1,$(bp_word),$3,$4)))
$(call bp_rules,bp_step,$(bp_steps))
$(call bp_rules,bp_reader,igs iges IGS IGES,iges-read,IGES_READ_FLAGS)
$(call bp_rules,bp_reader,stp step STP STEP,step-read,STEP_READ_FLAGS)
$(call bp_rules,bp_reader,xml bgi rtzt,blade-stack,BLADE_STACK_FLAGS)
$(call bp_rules,bp_reader,inf geomTurbo ibl curve csv,sect-read,SECT_READ_FLAGS)
$(call bp_rules,bp_writer,igs,iges-write,IGES_WRITE_FLAGS)
$(call bp_rules,bp_writer,stp,step-write,STEP_WRITE_FLAGS)
$(call bp_rules,bp_writer,inf geomTurbo ibl csv rtzt,sect-write,SECT_WRITE_FLAGS)
$(call bp_rules,bp_writer,stl obj vtp vtu gltf glb 3mf geo inp,mesh-write,MESH_WRITE_FLAGS)
$(call bp_rules,bp_writer,png svg,model-plot,MODEL_PLOT_FLAGS)
$(call bp_rules,bp_writer,json,model-info --json,MODEL_INFO_FLAGS)
.PRECIOUS: $(BP_OUT)/%.$(bp_model)

ifeq ($(BP_PROJECT),)
$(BP_OUT)/%.bpx:: %.bpx bp_always
	$(bp_check_source)$(call bp_update,cp -- $(call bp_quote,$<) $(call bp_quote,$@))
else
$(BP_OUT)/%.stage:: %.bpx bp_always
	$(bp_check_source)$(call bp_run,proj-db put -- $(call bp_stage,$*) $(call bp_quote,./$<),,$*)

$(BP_GIVEN:%=$(BP_OUT)/%.stage): $(BP_OUT)/%.stage: bp_always
	$(call bp_run,@:,,$*)

$(BP_OUT)/%.bpx: $(BP_OUT)/%.stage bp_always
	$(call bp_update,proj-db cat -o $(call bp_quote,$@) -- $(call bp_stage,$*))
endif

.PHONY: bp_always
.DEFAULT_GOAL := $(bp_goal)
endif
