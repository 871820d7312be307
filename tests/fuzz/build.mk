# Builds the libFuzzer program, for tests/fuzz/run. What is compiled here takes the place of its like in the archives
# of the sanitized build in BUILD.
CLANG ?= clang
VPATH := $(TOP)
find = $(patsubst $(TOP)/%.c,%.o,$(wildcard $(addprefix $(TOP)/,$(1))))

# Comparisons are traced in the parsers. In geometry that would cost much and tell nothing.
PARSERS := $(call find,lib/format/iges/*read*.c lib/format/step/*read*.c lib/format/sections/*read*.c \
  $(addprefix lib/format/sections/,columns.c runs.c text_file.c wording.c) lib/format/design/*.c lib/format/materials/*.c \
  lib/format/stream/*.c lib/format/xml/*.c lib/field/formula.c lib/field/material.c lib/base/archive.c lib/base/text.c \
  filters/sweep/csv.c filters/sweep/table.c lib/brep/check_structure.c $(addprefix db/,bundle.c merge.c project.c sql.c))
GEOMETRY := $(call find,lib/format/import/*.c lib/brep/face_build.c lib/brep/face_draft*.c lib/blade/design/*.c)
HARNESS := $(call find,$(addprefix tests/fuzz/,libfuzzer.c mutate.c notation.c seeds.c targets.c))
ARCHIVES := $(wildcard $(BUILD)/*.a $(BUILD)/*/*.a $(BUILD)/tests/support/*.a)

SANITIZE := -fsanitize=address,undefined -fno-sanitize-recover=all
FLAGS := -std=c11 -O1 -gline-tables-only -fno-omit-frame-pointer -ffp-contract=off -D_GNU_SOURCE -I$(TOP) -I$(TOP)/lib \
  -I$(TOP)/tests $(shell pkg-config --cflags libxml-2.0) -DBP_SOURCE_DIR='"$(TOP)"' -DBP_ARCHIVE_SONAME='"libarchive.so.13"' \
  -DBP_XML_SONAME='"libxml2.so.2"' -DBP_SQLITE_SONAME='"libsqlite3.so.0"'

fuzzer: $(PARSERS) $(GEOMETRY) $(HARNESS) $(ARCHIVES)
	$(CLANG) $(SANITIZE) -fsanitize=fuzzer -no-pie -o $@.new $(filter %.o,$^) \
	  -Wl,--start-group $(ARCHIVES) -Wl,--end-group -lcmocka -lm -ldl
	mv $@.new $@

$(PARSERS): FLAGS += $(SANITIZE) -fsanitize=fuzzer-no-link
$(GEOMETRY): FLAGS += $(SANITIZE) -fsanitize=fuzzer-no-link -fno-sanitize-coverage=trace-cmp
%.o: %.c
	mkdir -p $(@D)
	$(CLANG) $(FLAGS) -MMD -MP -c $< -o $@

-include $(patsubst %.o,%.d,$(PARSERS) $(GEOMETRY) $(HARNESS))
