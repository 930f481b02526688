#include "nbody/system.h"

#include <stdlib.h>

#include "base/kdtree.h"
#include "base/vec3.h"
#include "nbody/tuning.h"

void tt_system_free(tt_system *system)
{
    for (size_t k = 0; k < system->count; k++)
        free(system->particle[k].subsystem);
    free(system->particle);
    free(system->merger);
    *system = (tt_system){0};
}

double tt_system_mass(const tt_system *system)
{
    double mass = 0;
    for (size_t k = 0; k < system->count; k++)
        mass += system->particle[k].mass;
    return mass;
}

double tt_system_even_count(const tt_system *system)
{
    const double mass = tt_system_mass(system);
    double squares = 0;
    for (size_t k = 0; k < system->count; k++)
        squares += system->particle[k].mass * system->particle[k].mass;
    return mass * mass / squares;
}

bool tt_system_append(tt_system *system, const tt_system_particle *particle, tt_error *err)
{
    tt_system_particle copy = *particle;
    if (particle->subsystem) {
        if (!TT_ALLOCATE(copy.subsystem, 1, err))
            return false;
        *copy.subsystem = *particle->subsystem;
    }
    system->particle[system->count++] = copy;
    system->star_count += (size_t)tt_system_star_count(particle);
    return true;
}

/* Puts `made` in the system's place if it is complete, and frees whichever is left. */
static bool replace(tt_system *system, tt_system *made, bool is_complete)
{
    tt_system_free(is_complete ? system : made);
    if (is_complete)
        *system = *made;
    return is_complete;
}

bool tt_system_copy(tt_system *copy, const tt_system *system, tt_error *err)
{
    tt_system made = {.speed2 = system->speed2};
    bool ok = TT_ALLOCATE(made.particle, system->count, err);
    for (size_t k = 0; ok && k < system->count; k++)
        ok = tt_system_append(&made, &system->particle[k], err);
    return replace(copy, &made, ok);
}

static void as_subsystem(const tt_system_particle *particle, tt_subsystem *subsystem)
{
    if (!particle->subsystem)
        tt_subsystem_of_one(subsystem, particle->star, particle->mass);
    else if (particle->subsystem != subsystem)
        *subsystem = *particle->subsystem;
}

void tt_system_join(tt_system_particle *whole, const tt_system_particle *other, tt_subsystem *room)
{
    tt_particle_state *state = &whole->state;
    tt_subsystem second;
    double r[3], v[3];
    as_subsystem(whole, room);
    as_subsystem(other, &second);
    tt_subtract(other->state.x, state->x, r);
    tt_subtract(other->state.v, state->v, v);
    tt_subsystem_join(room, &second, r, v);
    whole->subsystem = room;
    whole->mass = tt_subsystem_mass(room);
    tt_add_scaled(state->x, other->mass / whole->mass, r);
    tt_add_scaled(state->v, other->mass / whole->mass, v);
    state->irregular_step = 0;
    state->regular_step = fmin(state->regular_step, other->state.regular_step);
    state->radius = fmax(state->radius, other->state.radius);
}

void tt_system_split(const tt_system_particle *whole, tt_subsystem *sides,
                     tt_system_particle parts[2])
{
    const tt_node root = tt_subsystem_split(whole->subsystem, sides);
    for (int side = 0; side < 2; side++) {
        const double share = (side ? root.mass[0] : -root.mass[1]) / tt_node_mass(&root);
        tt_system_particle *part = &parts[side];
        *part = (tt_system_particle){root.mass[side], whole->state, sides[side].star[0],
                                     sides[side].count > 1 ? &sides[side] : NULL};
        part->state.irregular_step = 0;
        tt_add_scaled(part->state.x, share, root.r);
        tt_add_scaled(part->state.v, share, root.v);
    }
}

/* Leaves `other` with no mass, for close_gaps. */
static bool absorb(tt_system_particle *particle, tt_system_particle *other, tt_error *err)
{
    tt_subsystem *room = particle->subsystem;
    if (!room && !TT_ALLOCATE(room, 1, err))
        return false;
    tt_system_join(particle, other, room);
    free(other->subsystem);
    *other = (tt_system_particle){0};
    return true;
}

static void close_gaps(tt_system *system)
{
    size_t kept = 0;
    for (size_t k = 0; k < system->count; k++)
        if (system->particle[k].mass > 0)
            system->particle[kept++] = system->particle[k];
    system->count = kept;
}

/* How many of a particle's nearest make a close and lonely clump with it: the most that do. */
static size_t find_clump(const tt_system *system, const tt_kdtree *tree, uint32_t k,
                         const tt_encounter_tuning *tuning, uint32_t found[TT_MOST_MEMBERS])
{
    const tt_system_particle *particle = system->particle;
    double distance2[TT_MOST_MEMBERS + 1], mass = particle[k].mass;
    const double reach = tuning->first_close / system->speed2;
    if (!tt_kdtree_nearest(tree, k, 1, found, distance2) ||
        sqrt(distance2[0]) > reach * TT_MOST_MEMBERS * fmax(mass, particle[found[0]].mass))
        return 0;
    const size_t count = tt_kdtree_nearest(tree, k, TT_MOST_MEMBERS, found, distance2);
    distance2[count] = INFINITY;
    size_t clump = 0;
    for (size_t n = 0; n < count && n + 1 < TT_MOST_MEMBERS; n++) {
        const double size = sqrt(distance2[n]);
        if (particle[found[n]].subsystem || particle[found[n]].mass == 0)
            break;
        mass += particle[found[n]].mass;
        if (size < reach * mass && tuning->first_alone * size < sqrt(distance2[n + 1]))
            clump = n + 1;
    }
    return clump;
}

static bool join_clumps(tt_system *system, tt_error *err)
{
    const tt_encounter_tuning tuning = tt_default_tuning().encounter;
    tt_system_particle *particle = system->particle;
    tt_kdtree *tree =
        tt_kdtree_build(particle->state.x, sizeof *particle, system->count, NULL, err);
    bool ok = tree != NULL;
    for (uint32_t k = 0; ok && k < system->count; k++) {
        uint32_t found[TT_MOST_MEMBERS];
        const size_t count = particle[k].mass > 0 ? find_clump(system, tree, k, &tuning, found) : 0;
        for (size_t n = 0; ok && n < count; n++)
            ok = absorb(&particle[k], &particle[found[n]], err);
        if (ok && count)
            tt_subsystem_rearrange(particle[k].subsystem);
    }
    tt_kdtree_free(tree);
    close_gaps(system);
    return ok;
}

bool tt_system_init(tt_system *system, const tt_star *stars, size_t count, double speed2,
                    tt_error *err)
{
    tt_system made = {.star_count = count, .speed2 = speed2};
    bool ok = TT_ALLOCATE(made.particle, count, err);
    for (size_t k = 0; ok && k < count; k++) {
        tt_system_particle *particle = &made.particle[made.count++];
        *particle = (tt_system_particle){.mass = stars[k].m, .star = (uint32_t)stars[k].id};
        tt_copy(stars[k].x, particle->state.x);
        tt_copy(stars[k].v, particle->state.v);
    }
    ok = ok && join_clumps(&made, err);
    *system = (tt_system){0};
    return replace(system, &made, ok);
}

bool tt_system_unite(tt_system *system, tt_error *err)
{
    while (system->count > 1) {
        tt_system_particle *all = system->particle, *a = all, *b = all + 1;
        for (size_t i = 0; i < system->count; i++)
            for (size_t j = i + 1; j < system->count; j++)
                if (tt_distance2(all[i].state.x, all[j].state.x) <
                    tt_distance2(a->state.x, b->state.x))
                    a = &all[i], b = &all[j];
        if (!absorb(a, b, err))
            return false;
        close_gaps(system);
    }
    return true;
}

void tt_system_fuse(tt_system *system, tt_system_particle *particle, int k, uint32_t star)
{
    const tt_node *node = &particle->subsystem->node[k];
    system->star_count -= (size_t)(node->last - node->first - 1);
    tt_subsystem_fuse(particle->subsystem, k, star);
    if (particle->subsystem->count > 1)
        return;
    free(particle->subsystem);
    particle->subsystem = NULL;
    particle->star = star;
}

void tt_system_list(const tt_system *system, tt_star *stars)
{
    for (size_t k = 0; k < system->count; k++) {
        const tt_system_particle *particle = &system->particle[k];
        const tt_subsystem *subsystem = particle->subsystem;
        double x[TT_MOST_MEMBERS][3], v[TT_MOST_MEMBERS][3];
        if (subsystem)
            tt_subsystem_offsets(subsystem, NULL, x, v);
        for (int i = 0; i < tt_system_star_count(particle); i++, stars++) {
            stars->m = subsystem ? subsystem->mass[i] : particle->mass;
            stars->id = subsystem ? subsystem->star[i] : particle->star;
            for (int c = 0; c < 3; c++) {
                stars->x[c] = subsystem ? particle->state.x[c] + x[i][c] : particle->state.x[c];
                stars->v[c] = subsystem ? particle->state.v[c] + v[i][c] : particle->state.v[c];
            }
        }
    }
}

/* Appends what stays of a particle, cutting it apart as far as needed. */
static bool keep_stayers(tt_system *kept, const tt_system_particle *particle, const bool *leaves,
                         tt_error *err)
{
    int staying = 0;
    for (int i = 0; i < tt_system_star_count(particle); i++)
        staying += !leaves[particle->subsystem ? particle->subsystem->star[i] : particle->star];
    if (staying == 0)
        return true;
    if (staying == tt_system_star_count(particle))
        return tt_system_append(kept, particle, err);
    tt_subsystem sides[2];
    tt_system_particle parts[2];
    tt_system_split(particle, sides, parts);
    return keep_stayers(kept, &parts[0], leaves, err) && keep_stayers(kept, &parts[1], leaves, err);
}

bool tt_system_remove(tt_system *system, const bool *leaves, tt_error *err)
{
    tt_system kept = {.speed2 = system->speed2};
    bool ok = TT_ALLOCATE(kept.particle, system->star_count, err);
    for (size_t k = 0; ok && k < system->count; k++)
        ok = keep_stayers(&kept, &system->particle[k], leaves, err);
    return replace(system, &kept, ok);
}
