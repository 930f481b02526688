# A population of clusters: each one's tidal history and N-body run, then a summary.
# Copy this folder to start a study of your own. See tt-experiments(7).
#
# make -j4           everything, on this machine        make -j4 tides    the tidal histories alone
# make submit        the same, as a Slurm job array     make summary      of what is there so far

CLUSTERS := clusters.txt
GALAXY := mw2014
AGE := 500Myr
TOLERANCE := 1e-4
# The program: tt-run, on N equal masses; or tt-dissolve, on the cluster's own number of stars.
EVOLVE := tt-run
DISSOLVE_OPTIONS := --stellar-evolution
N := 250
SEED := 1
EVERY := 10Myr
THREADS := 1
FORMAT := png
OUT := out

# For Slurm: each job's limit, the seconds before it at which to checkpoint, and your site's options.
TIME := 12:00:00
GRACE := 300
SBATCH_OPTIONS :=
# The most tasks in the array, if fewer than the site allows.
ARRAY_SIZE :=

export CLUSTERS GALAXY AGE TOLERANCE N SEED EVERY THREADS FORMAT OUT GRACE ARRAY_SIZE
export EVOLVE DISSOLVE_OPTIONS

ifneq ($(filter-out tt-run tt-dissolve,$(EVOLVE))$(words $(EVOLVE)),1)
$(error EVOLVE must be tt-run or tt-dissolve)
endif

# In the source tree, the commands need not be installed.
export PATH := $(addsuffix :,$(realpath ../../../build/bin))$(PATH)

quote = '$(subst ','\'',$(1))'
NAMES := $(shell table=$$(PATH=$(call quote,$(PATH)) bash table.sh $(call quote,$(CLUSTERS))) && \
	printf '%s\n' "$$table" | cut -d ' ' -f 1)
ifeq ($(.SHELLSTATUS),)
$(error This is GNU make $(MAKE_VERSION), but 4.2 or later is needed)
else ifneq ($(.SHELLSTATUS),0)
$(error $(CLUSTERS) is not a table of clusters)
endif

.PHONY: all tides summary submit clean $(NAMES:%=tide-%) $(NAMES:%=run-%)

# cluster.sh skips what is done. A cluster that fails stops no other: the summary reports it.
all: $(NAMES:%=run-%)
	@bash summary.sh run $(NAMES)
tides: $(NAMES:%=tide-%)
	@bash summary.sh tide $(NAMES)
summary:
	@bash summary.sh run $(NAMES)

$(NAMES:%=tide-%): tide-%:
	@bash cluster.sh tide $* || true
$(NAMES:%=run-%): run-%:
	@bash cluster.sh run $* || true

SBATCH = sbatch --parsable --export=ALL --time=$(TIME) --open-mode=append $(SBATCH_OPTIONS)
submit:
	@bash submit.sh $(SBATCH)

clean:
	rm -rf "$${OUT:?}/clusters" "$$OUT/slurm" "$$OUT"/summary.* "$$OUT"/tides.*
