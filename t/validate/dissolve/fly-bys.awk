# The tide of point masses that pass one after another, each from a new side, in N-body units.
# awk -f fly-bys.awk GM/b^3 b/v PERIOD END

function add_fly_by(k, t, s, d2, turn, tilt, n, i, j) {
    s = (t - (k + 0.5) * period) / duration
    d2 = 1 + s * s
    turn = 2.4 * k + atan2(s, 1)
    tilt = 1.1 * k
    n[1] = cos(turn); n[2] = sin(turn) * cos(tilt); n[3] = sin(turn) * sin(tilt)
    for (i = 1; i <= 3; i++)
        for (j = i; j <= 3; j++)
            tensor[i, j] += strength / d2 ^ 1.5 * (3 * n[i] * n[j] - (i == j))
}

BEGIN {
    strength = ARGV[1]; duration = ARGV[2]; period = ARGV[3]; end = ARGV[4]
    print "# tt 1 tensors\n# units: nbody\n# t Txx Txy Txz Tyy Tyz Tzz"
    for (t = 0; t <= end + 0; t += sqrt(duration ^ 2 + (t % period - period / 2) ^ 2) / 8) {
        split("", tensor)
        for (k = int(t / period) - 3; k <= int(t / period) + 3; k++)
            add_fly_by(k, t)
        printf "%.9g %.9g %.9g %.9g %.9g %.9g %.9g\n", t, tensor[1, 1], tensor[1, 2], tensor[1, 3],
            tensor[2, 2], tensor[2, 3], tensor[3, 3]
    }
}
