# The best-fitting model of McMillan (2017, MNRAS 465, 76), from his tables 1 and 3.
# His Sun is at 8.21 kpc, where the circular speed is 233.1 km/s.
description: the Milky Way of McMillan (2017)
rotation: clockwise
components:
  - name: bulge
    kind: spheroid
    density: 98.4Msun/pc3
    radius: 75pc
    gamma: 0
    beta: 1.8
    qz: 0.5
    cutoff: 2.1kpc
  - name: thin-disc # Sigma0 = 896 Msun/pc2
    kind: exponential-disc
    mass: 3.51858e10Msun
    scale-length: 2.5kpc
    scale-height: 300pc
  - name: thick-disc # Sigma0 = 183 Msun/pc2
    kind: exponential-disc
    mass: 1.04868e10Msun
    scale-length: 3.02kpc
    scale-height: 900pc
  - name: atomic-gas # Sigma0 = 53.1 Msun/pc2
    kind: exponential-disc
    mass: 1.06740e10Msun
    scale-length: 7kpc
    scale-height: 85pc
    hole: 4kpc
    sech2: 1
  - name: molecular-gas # Sigma0 = 2180 Msun/pc2
    kind: exponential-disc
    mass: 1.23059e9Msun
    scale-length: 1.5kpc
    scale-height: 45pc
    hole: 12kpc
    sech2: 1
  - name: halo # rho0 = 0.00854 Msun/pc3
    kind: nfw
    mass: 8.08046e11Msun
    radius: 19.6kpc
