# make check [T=t04]       the tests, or those whose names start so
# make check-sanitize      the same under AddressSanitizer and UBSan
# make check-clang         builds everything with clang, warnings as errors
# make check-neon          the ARM kernels, cross-compiled and emulated
# make check-nvcc          compiles the CUDA back end; make check-gpu tests and times it on a card
# make check-install       the last commit, installed from a tarball, a .deb and a git URL
# make check-slurm         the population experiment, under a Slurm of its own on loopback;
#                          needs root, and installs Slurm with apt
# make lint [FILES=...]    checks what changed since it last passed; make format mends the layout
# make fuzz [T=name]       the readers, under libFuzzer
# make bench [T=run]       speed, in minutes
# make validate            whole N-body experiments, in hours
# make validate-stellar    those with stellar evolution
# make validate-multipoles relaxation and conserved quantities, against plain sums
# make validate-collapse   core collapse of the paper's 8000 stars, in an hour for each seed
# make calibrate           the N-body runs behind tt-dissolve, in two hours, and then its constants

.PHONY: test-programs check check-sanitize check-clang check-neon check-install check-slurm
.PHONY: sanitized-programs lint format bench validate validate-stellar validate-multipoles
.PHONY: validate-collapse calibrate

programs = $(patsubst %.c,$(BUILD)/%,$(wildcard $(1)))
chosen = $(filter $(BUILD)/$(1)/$(T)% $(1)/$(T)%,$(2))
TESTS := $(call chosen,t,$(call programs,t/t[0-9]*.c) $(wildcard t/t[0-9]*.sh))
# The longest start first, so that no core waits for the last.
LONG_TESTS := $(foreach name,t0330 t0810 t0502 t0802 t0321 t0603,$(filter t/$(name)%,$(TESTS)))
TEST_LIBRARY := $(BUILD)/obj/libtest.a
TEST_ENVIRONMENT = TT_BUILD='$(abspath $(BUILD))'
JOBS ?= $(shell nproc)

$(TEST_LIBRARY): $(call objects,$(wildcard t/lib/*.c))

$(BUILD)/t/%: $(BUILD)/obj/t/%.o $(TEST_LIBRARY) $(CLI_LIBRARY) $(LIBRARY)
	$(LINK)

test-programs: all $(TESTS) $(call programs,t/helpers/*.c)

check: test-programs
	@$(TEST_ENVIRONMENT) prove -j$(JOBS) --exec '' $(LONG_TESTS) \
		$(filter-out $(LONG_TESTS),$(TESTS))

# A finding exits with 99, which no test takes for one of a command's own refusals.
# Checking every pointer's arithmetic would keep the kernels' vectors out of registers, and make
# them ten times slower; their accesses to memory are still checked.
SANITIZE := -O2 -g1 -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer
SANITIZE_KERNELS := -fno-sanitize=null,alignment,object-size,pointer-overflow \
	-fno-sanitize-address-use-after-scope -fno-unroll-loops
SANITIZED := --no-print-directory BUILD=$(BUILD)/asan CUDA=no CFLAGS='$(SANITIZE)' \
	KERNEL_CFLAGS='$(SANITIZE_KERNELS)'
sanitized-programs:
	@$(MAKE) $(SANITIZED) test-programs
check-sanitize:
	@TT_SANITIZED=1 ASAN_OPTIONS=exitcode=99 UBSAN_OPTIONS=exitcode=99:print_stacktrace=1 \
		$(MAKE) $(SANITIZED) check

# Clang's optimiser warns only of loops that it was told to vectorise, so other files skip it.
CLANG_CFLAGS := $$(if $$(shell grep -ls "pragma omp.* simd" $$< /dev/null),-O2,-O0)
check-clang:
	@$(MAKE) --no-print-directory BUILD=$(BUILD)/clang CC=clang CUDA=no WERROR=1 \
		CFLAGS='$(CLANG_CFLAGS)' KERNEL_CFLAGS=-O2 test-programs

# Linked from the few objects that it needs, since there is no GSL for the cross compiler.
KERNEL_TEST := t/t0301-kernels
$(BUILD)/kernel-test: ALL_LIBS = -lm
$(BUILD)/kernel-test: $(call objects,$(KERNEL_TEST).c t/lib/tap.c) \
	$(filter $(BUILD)/obj/core/base/% $(BUILD)/obj/core/force/%,$(LIBRARY_OBJECTS))
	$(LINK)

check-neon:
	@$(MAKE) --no-print-directory BUILD=$(BUILD)/neon CC=aarch64-linux-gnu-gcc CUDA=no HDF5=no \
		$(BUILD)/neon/kernel-test
	@prove --exec 'qemu-aarch64 -L /usr/aarch64-linux-gnu' $(BUILD)/neon/kernel-test

check-install:
	@$(TEST_ENVIRONMENT) prove -v --exec '' t/install.sh

check-slurm: all
	@sh share/packaging/deps.sh install slurm
	@$(TEST_ENVIRONMENT) prove -v --exec '' t/slurm.sh

bench: all $(call programs,t/bench/*.c t/helpers/*.c)
	@status=0; for script in $(call chosen,t/bench,$(wildcard t/bench/*.sh)); do \
		echo "== $$script"; $(TEST_ENVIRONMENT) sh $$script || status=1; done; exit $$status

validate: all $(call programs,t/helpers/*.c)
	@$(TEST_ENVIRONMENT) sh t/validate/run.sh

validate-stellar: all
	@$(TEST_ENVIRONMENT) sh t/validate/run.sh --stellar

validate-multipoles: all
	@$(TEST_ENVIRONMENT) sh t/validate/multipoles.sh

validate-collapse: all
	@$(TEST_ENVIRONMENT) sh t/validate/collapse.sh

# What it prints goes into core/dissolution/constants.h, and the table into t/data.
CALIBRATION = $(abspath $(BUILD))/validate/dissolve
calibrate: all $(BUILD)/t/validate/dissolve/fit
	@$(TEST_ENVIRONMENT) OUT='$(CALIBRATION)' sh t/validate/dissolve/run.sh
	@sh t/validate/dissolve/reduce.sh '$(CALIBRATION)' >'$(CALIBRATION)/dissolve.tt'
	@$(TEST_ENVIRONMENT) sh t/validate/dissolve/fit.sh '$(CALIBRATION)/dissolve.tt' '$(CALIBRATION)'

# Each check that passes leaves a stamp, named after the file and the checker.
FILES ?= $(shell find .ci core cuda man potentials share t tools -type f ! -path '*/out/*' 2>/dev/null)
C_FILES = $(filter %.c %.h %.cu %.cuh %.cpp,$(FILES))
stamps = $(patsubst %,$(BUILD)/lint/%.$(1),$(2))
LINT_STAMPS := $(call stamps,format,$(C_FILES)) \
	$(call stamps,shellcheck,$(filter %.sh %.bash .ci/run,$(FILES))) \
	$(call stamps,mandoc,$(filter man/%,$(FILES))) \
	$(call stamps,tidy,$(filter-out %_kernel.c,$(filter %.c,$(FILES)))) \
	$(foreach isa,$(ISAS),$(call stamps,tidy-$(isa),$(filter %_kernel.c,$(FILES))))

lint: $(LINT_STAMPS)

format:
	@clang-format -i $(C_FILES)

$(BUILD)/lint/%.format: % .clang-format
	@mkdir -p $(@D) && clang-format --dry-run --Werror $< && touch $@

$(BUILD)/lint/%.shellcheck: % $(wildcard t/lib/*.sh)
	@mkdir -p $(@D) && shellcheck -x $< && touch $@

# Which other manuals are installed is the machine's affair; a test follows our own references.
$(BUILD)/lint/%.mandoc: %
	@mkdir -p $(@D) && { mandoc -Tlint $< >$@ 2>&1; \
		! grep -v -e 'referenced manual not found' -e 'outdated mandoc.db' $@; }

# The analyser's budget for each function. Its own default, 225000, takes four times as long.
TIDY_NODES ?= 50000

# Its dearest check, bugprone-reserved-identifier, would run twice more under other names.
TIDY_ALIASES := -cert-dcl37-c,-cert-dcl51-cpp
# With this macro, clang's immintrin.h declares only the instructions that the flags allow. The
# thousands of others would take most of a kernel's time.
TIDY_INTRINSICS := -D__SCE__

# clang-tidy counts the warnings that it hides, so its output is shown only if it fails.
tidy = mkdir -p $(@D) && $(CC) $(ALL_CPPFLAGS) $(1) -MM -MP -MT $@ -MF $@.d $< && \
	{ clang-tidy --quiet --checks=$(TIDY_ALIASES) $< -- -std=c11 -fopenmp $(ALL_CPPFLAGS) $(1) \
	-Xclang -analyzer-config -Xclang max-nodes=$(TIDY_NODES) >$@ 2>&1 || { cat $@; false; }; }

$(BUILD)/lint/%.tidy: % .clang-tidy
	@$(call tidy)

define kernel_lint_rule
$$(BUILD)/lint/%.tidy-$(1): % .clang-tidy
	@$$(call tidy,$$(call isa_flags,$(1)) $$(TIDY_INTRINSICS))
endef
$(foreach isa,$(ISAS),$(eval $(call kernel_lint_rule,$(isa))))
