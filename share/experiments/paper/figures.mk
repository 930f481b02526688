# What each figure is made from, and how it is drawn.

$(call figures,1 2 3 4 5 6 7 8): figures.mk
inputs = $(filter $(OUT)/%,$^)
letters = $(foreach letter,$(1),--panel-label '($(letter))')

# Figures 1 to 4: one instant of a circular orbit, where G = M = rt = 1.
$(OUT)/%.instant: $(OUT)/%.scene
	tt-sample $(scene.$*) --tend 0 $(FINISH)
$(OUT)/%.profile: $(OUT)/%.instant
	tt-jacobi --mass 1 --scaled --profile $< $(FINISH)
$(OUT)/%.contour: $(OUT)/%.instant
	tt-jacobi --mass 1 --scaled --contour 0.95 $< $(FINISH)

$(call figures,1): $(OUT)/A.instant
	tt-jacobi --mass 1 --scaled --surface $< | $(PLOT) \
		--axis-label 'x=x / rₜ' --axis-label 'y=y / rₜ' --axis-label 'z=z / rₜ' $(FINISH)

$(call figures,2): $(call files,profile,$(GALAXIES))
	$(PLOT) -x r -y phix -y phiy -y phiz --range phix=-3:0 --range phiy=-3:0 --range phiz=-3:1 \
		--axis-label 'r=distance along the axis / rₜ' --axis-label 'phix=Φ along x' \
		--axis-label 'phiy=Φ along y' --axis-label 'phiz=Φ along z' $(call letters,a b c) \
		$(inputs) $(GALAXY_LABELS) \
		<($(DERIVE) $< 'phix=at("phic")' 'phiy=at("phic")' 'phiz=at("phic")') --label isolated \
		<(printf '# r phix\n1 -1.5\n') --label L₁ $(FINISH)

$(call figures,3): $(call files,contour,$(GALAXIES))
	$(PLOT) --view contour --range x=-1.6:1.6 --range z=-1.1:1.1 \
		--axis-label 'x=x / rₜ' --axis-label 'z=z / rₜ' $(inputs) $(GALAXY_LABELS) \
		<(awk 'BEGIN { print "# x z"; for (a = 0; a < 6.31; a += 0.03) print cos(a), sin(a) }') \
		--label 'tidal radius' $(FINISH)

# Any spherical galaxy with orbit A's le1, from the point mass to a compressive core. Each galaxy's
# row follows the point mass's too, since the aperture is measured against the first row.
ESCAPE = tt-jacobi --mass 1 --omega tensor | tt-escape --mass 1 --omega tensor | \
	$(DERIVE) - 'ratio=at("le3") / at("le1")' \
	'opening=at("aperture") / first("aperture")'
$(OUT)/%.escape: $(OUT)/%.instant $(OUT)/A.instant figures.mk
	awk '!/^#/ { print ++t, $$2, $$3, $$4, $$5, $$6, $$7 }' $(OUT)/A.instant $< | $(ESCAPE) | \
		sed '/^1 /d' $(FINISH)
$(OUT)/spheres.escape: $(OUT)/A.instant figures.mk
	awk '!/^#/ { le1 = $$2 - $$7; for (k = 20; k <= 80; k++) { w = le1 * k / 60; \
		print k, le1 - w, 0, 0, -w, 0, -w } }' $< | $(ESCAPE) $(FINISH)

$(call figures,4): $(call files,escape,$(GALAXIES) spheres)
	$(PLOT) -x ratio -y tdiss_rel -y opening --range ratio=-1.45:-0.3 $(call letters,a b) \
		--axis-label 'ratio=λₑ₃ / λₑ₁' --axis-label 'opening=aperture / point mass’s' \
		$(inputs) $(GALAXY_LABELS) --label 'any sphere' \
		<(printf '# ratio tdiss_rel opening\n-1 1 0.72\n-1 1.075 1\n') \
		--label 'compressive to the left' $(FINISH)

# Figures 5 to 7: the runs. The counterpart of NBODY6's built-in tide is the full galactic force.
$(OUT)/%.left: $(OUT)/%.run derive.sh
	$(DERIVE) $< 'left=at("nbound") / first("nbound")' $(FINISH)

$(OUT)/%.share: $(OUT)/%.left
	$(DERIVE) $< '$(*:full-%=%)=at("left")' $(FINISH)

# The last few stars of a cluster have no radii or density to speak of.
$(OUT)/%.alive: $(OUT)/%.left
	awk '/^#/ || $$NF >= 0.1' $< $(FINISH)

# The three Lagrange radii as one broken curve, in a column named after the orbit. Each point is a
# mean over five rows.
$(OUT)/%.radii: $(OUT)/%.alive figures.mk
	{ echo '# t $(*:full-%=%)'; for radius in r10 r50 r90; do \
		$(DERIVE) $< "radius=at(\"$$radius\")" | awk '!/^#/ { t += $$1; r += $$NF } \
			!/^#/ && (!rows++ || rows % 5 == 1) { n = rows > 1 ? 5 : 1; print t / n, r / n; t = r = 0 }'; \
		echo nan nan; done; } $(FINISH)

# When the cluster is leftmost on its orbit, as marks along the top of figures 5 and 6.
$(OUT)/%.passages: $(OUT)/%.tt figures.mk
	awk 'BEGIN { print "# t $*"; print "nan nan" } !/^#/ { \
		if (y > 0 && $$9 <= 0) print t + ($$1 - t) * y / (y - $$9), 40; t = $$1; y = $$9 }' \
		$< $(FINISH)
$(OUT)/%.marks: $(OUT)/%.passages
	sed 's/ 40$$/ 1.1/' $< $(FINISH)
$(OUT)/%.orbit: $(OUT)/%.scene
	tt-sample $(scene.$*) --tend 930 --dt 2 -c x,y $(FINISH)

FULL := $(ORBITS:%=full-%)
TWO_METHODS := --title 'Dots: passages through the orbit’s leftmost point' \
	$(ORBITS:%=--label % --style lines) \
	$(foreach name,$(FULL),--label 'full force' --style lines) $(ORBITS:%=--label % --style points)

$(call figures,5): $(call files,radii,$(ORBITS) $(FULL)) $(call files,passages,$(ORBITS)) \
		$(call files,orbit,$(ORBITS))
	$(PLOT) -x t -y A -x x -y y -x t -y B -x t -y C --log A,B,C $(call letters,a b c d) \
		$(foreach name,$(ORBITS),--range $(name)=0.08:75 \
			--axis-label '$(name)=10, 50 and 90% radii on orbit $(name)') \
		$(inputs) $(TWO_METHODS) $(ORBITS:%=--label % --style lines) $(FINISH)

LEFT := -y left --axis-label 'left=N / N₀'
$(call figures,6): $(call files,share,$(ORBITS) $(FULL)) $(call files,marks,$(ORBITS))
	$(PLOT) $(foreach name,$(ORBITS),-y $(name) --range $(name)=0:1.3 \
			--axis-label '$(name)=N / N₀ on orbit $(name)') \
		$(call letters,a b c) $(inputs) $(TWO_METHODS) $(FINISH)

$(call figures,7): $(call files,left,$(GALAXIES) isolated)
	$(PLOT) $(LEFT) $(inputs) $(GALAXY_LABELS) --label isolated $(FINISH)

# Figure 8: the merger. The cluster's density is its mean within the half-mass radius.
$(OUT)/%.eigen: $(OUT)/%.tt derive.sh
	tt-eigen -c t,l1,omega $< | $(DERIVE) - 'spin=at("omega")^2' $(FINISH)
$(OUT)/%.density: $(OUT)/%.alive derive.sh
	$(DERIVE) $< 'density=at("mbound") / 2 / (4.18879 * at("r50")^3)' >$@.cluster
	tt-sample $(stream_options) --dt 2Myr | tt-eigen -c t,rho | awk ' \
		BEGIN { print "# units: astro\n# t contrast" } /^#/ { next } \
		NR == FNR { density[$$1 + 0] = $$NF; next } \
		$$1 + 0 in density { print $$1, density[$$1 + 0] / $$2 }' $@.cluster - $(FINISH)
	@rm $@.cluster

$(OUT)/%.mean: $(OUT)/%.density
	awk '/^#/ { print; next } !rows++ { start = $$1 } { end = $$1; sum += $$2 } \
		END { print start, sum / rows; print end, sum / rows }' $< $(FINISH)

# When the two galaxies of the merger pass each other, before they are one.
PERICENTRES := 100Myr 526Myr 680Myr

$(call figures,8): $(foreach kind,eigen density left mean,$(call files,$(kind),merger host)) \
		$(OUT)/merger-isolated.left
	$(PLOT) -y l1 -y spin -y contrast $(LEFT) --log spin,contrast $(PERICENTRES:%=--guide t=%) \
		$(call letters,a b c d) --range left=0:1.25 \
		--title 'Dotted: the galaxies’ pericentres. Dashed: means over the run.' \
		--axis-label 'spin=Ω² [Myr⁻²]' --axis-label 'contrast=ρ cluster / ρ galaxy' $(inputs) \
		$(foreach style,lines lines lines dashed, \
			--label merger --style $(style) --label 'galaxy alone' --style $(style)) \
		--label 'no tide' --style lines $(FINISH)

$(OUT)/table1.txt: table1.sh
	@mkdir -p $(OUT)
	bash table1.sh $(FINISH)
