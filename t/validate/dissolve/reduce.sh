#!/bin/sh
# reduce.sh FOLDER: the runs that run.sh made, as t/data/dissolve.tt keeps them. Each has twelve
# rows, evenly spaced and a little smoothed, and the time at which it last had half its first mass.
set -eu
export LC_ALL=C

printf '# tt 1 table\n# origin: make calibrate\n# row t mbound r50 thalf\n'
awk '!/^#/ { print $1 }' "$(dirname "$0")/cases.txt" | while read -r row; do
    awk -v row="$row" '!/^#/ { t[n] = $1; m[n] = $2; r[n++] = $3 } BEGIN { n = 0 }
        END {
            for (k = 1; k < n; k++)
                if (m[k - 1] >= m[0] / 2 && m[k] < m[0] / 2)
                    half = t[k] - (t[k] - t[k - 1]) * (m[0] / 2 - m[k]) / (m[k - 1] - m[k])
            for (part = 1; part <= 12; part++) {
                middle = int((n - 1) * part / 12.2 + 0.5); reach = int((n - 1) / 80)
                time = mass = radius = 0
                for (k = middle - reach; k <= middle + reach; k++) { time += t[k]; mass += m[k]; radius += r[k] }
                k = 2 * reach + 1
                printf "%d %.5g %.4g %.4g %.5g\n", row, time / k, mass / k, radius / k, half
            }
        }' "$1/$row.run"
done
