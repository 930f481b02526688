"""Writes t/data/sky.tt: Galactocentric states, and where astropy sees them."""
import astropy
import astropy.units as u
import numpy as np
from astropy.coordinates import ICRS, Galactic, Galactocentric, SkyCoord

random = np.random.default_rng(1)
edges = [(0, 0), (1e-7, 10), (359.9999999, -10), (180, 0), (40, 89.9999), (220, -89.9999),
         (192.8595, 27.1283), (12.8595, -27.1283), (266.405, -28.936)]
ra, dec = np.array(edges + list(zip(random.uniform(0, 360, 21), random.uniform(-85, 85, 21)))).T
n = len(ra)
state = SkyCoord(ra=ra * u.deg, dec=dec * u.deg, distance=10 ** random.uniform(-1.5, 2, n) * u.kpc,
                 pm_ra_cosdec=random.normal(0, 5, n) * u.mas / u.yr,
                 pm_dec=random.normal(0, 5, n) * u.mas / u.yr,
                 radial_velocity=random.normal(0, 150, n) * u.km / u.s)
inside, galactic, seen = (state.transform_to(f()) for f in (Galactocentric, Galactic, ICRS))
columns = [*inside.cartesian.xyz.to(u.pc), *inside.velocity.d_xyz.to(u.km / u.s), seen.ra, seen.dec,
           seen.distance, seen.pm_ra_cosdec, seen.pm_dec, seen.radial_velocity, galactic.l, galactic.b]
print(f"# tt 1 table\n# units: astro\n# origin: astropy {astropy.__version__}, by t/validate/sky.py")
print("# x y z vx vy vz ra dec dist pmra pmdec vlos l b")
for row in zip(*columns):
    print(*(repr(float(cell.value)) for cell in row))
