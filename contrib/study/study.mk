# The whole study: make -f study.mk [VARIABLE=VALUE...] [flow]. See bladepipe-study(7).
study_here := $(dir $(lastword $(MAKEFILE_LIST)))
include $(study_here)../make/bladepipe.mk

# The example's values are no defaults for another blade.
ifeq ($(EXPORT),)
EXPORT := $(BP_OUT)/export.igs
SPEED ?= -20000
INFLOW ?= 120
PRESSURE ?= $(study_here)pressure.csv
RADII ?= 0.75,1.5,3
EDGE_RADII ?= 1,2,4
MOST_MASS ?= 0.25
study_example := $(EXPORT)
endif
PROJECT ?= study.bpdb

study_need = $(or $($1),$(error give $1; see bladepipe-study(7)))
study_stage = $(call bp_quote,$(PROJECT)) $1

.PHONY: study flow
study: $(BP_OUT)/plot.png $(BP_OUT)/results.csv $(BP_OUT)/best.stp
flow: $(BP_OUT)/flow/passage

$(study_example): $(study_here)rotor.xml bp_always
	$(call bp_update,blade-stack $< | skin-fair | row-build | iges-write --form trimmed -o $@)

# The study knows best what its project lacks, so it is always asked.
$(BP_OUT)/best.bpx: $(study_example) bp_always
	$(study_here)fillet-study --speed=$(call study_need,SPEED) --radii=$(call study_need,RADII) \
	  $(EDGE_RADII:%=--edge-radii=%) --most-mass=$(call study_need,MOST_MASS) \
	  $(if $(PRESSURE),--pressure=$(call bp_quote,$(PRESSURE))) $(STUDY_FLAGS) \
	  -- $(call bp_quote,$(EXPORT)) $(call bp_quote,$(PROJECT))
	@mkdir -p $(@D)
	proj-db cat -o $@ -- $(call study_stage,best)

$(BP_OUT)/plot.png $(BP_OUT)/results.csv: $(BP_OUT)/best.bpx
	proj-db cat -o $@ -- $(call study_stage,$(@F))

$(BP_OUT)/flow/passage: $(BP_OUT)/best.bpx bp_always
	$(call bp_update,$(study_here)foam-case --replace --speed=$(call study_need,SPEED) \
	  --inflow=$(call study_need,INFLOW) $(FLOW_FLAGS) $< $(@D))
