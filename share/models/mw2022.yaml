# MilkyWayPotential2022 of gala (Price-Whelan 2017, JOSS 2, 388), which was fitted to the rotation
# curve of Eilers et al. (2019).
description: the Milky Way of gala's MilkyWayPotential2022
rotation: clockwise
components:
  - name: nucleus
    kind: hernquist
    mass: 1.8142e9Msun
    radius: 68.8867pc
  - name: bulge
    kind: hernquist
    mass: 5e9Msun
    radius: 1kpc
  - name: disc
    kind: mn3
    mass: 4.7717e10Msun
    scale-length: 2.6kpc
    scale-height: 0.3kpc
  - name: halo
    kind: nfw
    mass: 5.5427e11Msun
    radius: 15.626kpc
