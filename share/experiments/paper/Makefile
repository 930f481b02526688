# The eight figures and the table of Renaud, Gieles & Boily (2011, MNRAS 418, 759).
# Copy this folder to start a study of your own. See tt-experiments(7).
#
# make -j4           everything, with a small cluster       make N=8000    the paper's size
# make analytic      figures 1 to 4 and the table, which need no N-body run
# make figure7       one figure

N := 250
SEED := 1
FORMAT := png
OUT := out/n$(N)
THREADS := 1

ifneq ($(words $(OUT)),1)
$(error OUT must name one folder, with no spaces)
endif

calculate = $(shell awk 'BEGIN { print sprintf("%.2g", $(1)) + 0 }')
# A cluster's life grows as N^(3/4).
TEND := $(call calculate,16 * $(N)^0.75)
EVERY := $(call calculate,$(TEND) / 200)
# In the merger the paper's cluster has 8000 Msun and 1 pc. One of fewer stars is made wider, so
# that it takes about as many Myr to relax.
MERGER_CLUSTER := --mass 8000Msun --radius $(call calculate,sqrt(8000 / $(N)))pc
MERGER_END := 1000Myr

# In the source tree, the commands need not be installed.
export PATH := $(addsuffix :,$(realpath ../../../build/bin))$(PATH)
SHELL := bash
.SHELLFLAGS := -e -o pipefail -c
MAKEFLAGS += --no-builtin-rules
.SECONDARY:

# The tides. Orbit A is that about the point mass.
ORBITS := A B C
GALAXIES := A power-law-2.5 power-law-2 plummer-1 plummer-0.66
GALAXY_LABELS := --label 'point mass' --label 'power law, α = 2.5' --label 'power law, α = 2' \
	--label 'Plummer, ξ = 1' --label 'Plummer, ξ = 0.66'

scene.A := -g paper-point-mass --circular 1000
scene.B := -g paper-point-mass --circular 3000
scene.C := -g paper-point-mass --peri 1000 --apo 3000
$(foreach name,$(filter-out A,$(GALAXIES)),$(eval scene.$(name) := -g paper-$(name) --circular 1000))
scene.merger := -g merger --circular 6kpc
# The merger's first galaxy, left alone.
scene.host := -p 'hernquist mass=2e11Msun radius=12kpc' -p 'plummer mass=1e10Msun radius=1kpc' \
	-p 'miyamoto-nagai mass=3.6e10Msun a=4kpc b=0.4kpc' --circular 6kpc

# The runs. Each reads the stream of its name, unless it is given another field here.
$(foreach name,$(ORBITS),$(eval field.full-$(name) := $(scene.$(name))))
field.isolated := --isolated
field.merger-isolated := --isolated
MERGER_RUNS := merger host merger-isolated

in_merger = $(if $(filter $(MERGER_RUNS),$*),$(1),$(2))
end = --tend $(call in_merger,$(MERGER_END),$(TEND))
stream_options = $(scene.$*) $(end)
run_options = -n $(N) --seed $(SEED) $(end) \
	$(call in_merger,$(MERGER_CLUSTER) --every 2Myr,--every $(EVERY)) $(or $(field.$*),$(OUT)/$*.tt)

files = $(patsubst %,$(OUT)/%.$(1),$(2))
figures = $(call files,$(FORMAT),$(addprefix figure,$(1)))

.PHONY: all analytic clean always
all: analytic $(call figures,5 6 7 8)
analytic: $(call figures,1 2 3 4) $(OUT)/table1.txt
figure%: $(call figures,%) ;

# OUT may hold other things too.
KINDS := scene stream-options run-options tt begun checkpoint run \
	instant profile contour escape left share alive radii passages marks orbit eigen density mean
NAMES := $(sort $(GALAXIES) $(ORBITS) $(ORBITS:%=full-%) $(MERGER_RUNS) isolated spheres)
products = $(foreach kind,$(KINDS),$(call files,$(kind),$(NAMES))) $(OUT)/table1.txt \
	$(foreach FORMAT,png svg pdf,$(call figures,[1-8]))
clean:
	@rm -f $(wildcard $(products) $(products:=.part))
	@[ ! -d $(OUT) ] || rmdir --ignore-fail-on-non-empty $(realpath $(OUT))

# A file gets its name only when it is whole.
FINISH = >$@.part && mv $@.part $@
PLOT = tt-plot --format $(FORMAT)
DERIVE := sh derive.sh

# These change when their text would, so that a new setting redoes what it touches and no more.
record = @mkdir -p $(OUT) && printf '%s\n' '$(subst ','\'',$(1))' >$@.part && \
	if cmp -s $@.part $@; then rm $@.part; else mv $@.part $@; fi
$(OUT)/%.scene: always
	$(call record,$(scene.$*))
$(OUT)/%.stream-options: always
	$(call record,$(stream_options))
$(OUT)/%.run-options: always
	$(call record,$(run_options))

$(OUT)/%.tt: $(OUT)/%.stream-options
	tt-sample $(stream_options) $(FINISH)

# A checkpoint serves only the options and the stream that it was made with.
.SECONDEXPANSION:
$(OUT)/%.begun: $(OUT)/%.run-options $$(if $$(field.$$*),,$(OUT)/$$*.tt)
	@rm -f $(OUT)/$*.checkpoint && touch $@

$(OUT)/%.run: $(OUT)/%.begun
	tt-run $(run_options) --threads $(THREADS) --overwrite --output $@.part \
		--checkpoint $(OUT)/$*.checkpoint \
		$(if $(wildcard $(OUT)/$*.checkpoint),--resume $(OUT)/$*.checkpoint)
	@mv $@.part $@ && rm $(OUT)/$*.checkpoint

include figures.mk
