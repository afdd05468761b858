#include "univac/translator/profile.h"

#include "univac/interpreter.h"
#include "univac/system.h"

enum {
    REWRITES_TOLERATED = 8,
};

bool univac_find_code(const UnivacCpu *cpu, uint32_t address, uint32_t *absolute)
{
    *absolute = address;
    return cpu->is_absolute ? univac_has_word(cpu->storage, address)
                            : univac_translate(cpu, address, absolute);
}

/* SLJ and other stores patch an address. Any other change makes a new instruction. */
Site *univac_site(SiteProfile *profile, const UnivacStorage *storage, uint32_t absolute)
{
    Site *site = &profile->sites[absolute - storage->first];
    Word code = storage->words[absolute];

    if (code != site->code && site->runs) {
        uint8_t rewrites = (uint8_t)MIN(site->rewrites + 1, REWRITES_TOLERATED);

        if (code >> U_BITS == site->code >> U_BITS)
            site->is_patched = true;
        else
            *site = (Site){.rewrites = rewrites, .is_awkward = rewrites == REWRITES_TOLERATED};
    }
    site->code = code;
    return site;
}

const TargetSet *univac_targets(const SiteProfile *profile, uint32_t absolute)
{
    const TargetSet *set = &profile->sets[absolute % TARGET_SET_COUNT];

    return set->site == absolute ? set : NULL;
}

static void note_target(SiteProfile *profile, uint32_t absolute, uint32_t target)
{
    TargetSet *set = &profile->sets[absolute % TARGET_SET_COUNT];
    JumpTarget *targets = set->targets;
    uint32_t at = 0;

    if (set->site != absolute)
        *set = (TargetSet){.site = absolute};
    while (at < MOST_TARGETS - 1 && targets[at].count && targets[at].address != target)
        at++;

    JumpTarget noted = {target, targets[at].address == target ? targets[at].count + 1 : 1};

    for (; at > 0 && targets[at - 1].count < noted.count; at--)
        targets[at] = targets[at - 1];
    targets[at] = noted;
}

/* Forms U as the instruction is about to, without stepping anything. */
static uint32_t note_address(Site *site, const UnivacCpu *cpu, Word code, bool is_absolute)
{
    uint32_t width = is_absolute ? ABSOLUTE_BITS : HALF_BITS;
    Word modifier = field_x(code) ? cpu->x[field_x(code)] & word_ones(width) : 0;
    uint32_t u = (uint32_t)ones_sum(field_u(code), modifier, width);
    const BankWindow *window = is_absolute ? cpu->windows : univac_window(cpu, u);

    if (u != field_u(code) + modifier)
        site->seen |= SEEN_WRAP;
    if (window)
        site->seen |= (uint8_t)(1U << (window - cpu->windows));
    return u;
}

/* Returns the word at U, if that is in storage. */
static Word note_operand(Site *site, const UnivacCpu *cpu, Word code)
{
    bool is_absolute = field_i(code) && (cpu->d & D_ABSOLUTE);
    uint32_t at = note_address(site, cpu, code, is_absolute);

    if (is_absolute ? !univac_has_word(cpu->storage, at) : !univac_translate(cpu, at, &at))
        return 0;
    if (field_i(code) && !is_absolute)
        note_address(site, cpu, cpu->storage->words[at], false);
    return cpu->storage->words[at];
}

bool univac_step_profiled(SiteProfile *profile, UnivacCpu *cpu)
{
    uint32_t next = cpu->p + 1;
    uint32_t absolute = 0;

    if (cpu->repeat.code || !univac_find_code(cpu, cpu->p, &absolute))
        return univac_step(cpu);

    Site *site = univac_site(profile, cpu->storage, absolute);
    Word code = site->code;
    bool is_execute = univac_operation(cpu->system, code) == UNIVAC_EX;
    bool is_computed = field_x(code) || field_i(code) || site->is_patched || is_execute;

    if (site->runs < UINT16_MAX)
        site->runs++;
    if (is_execute)
        code = site->remote = note_operand(site, cpu, code);
    if (is_computed)
        note_operand(site, cpu, code);

    bool has_ended = univac_step(cpu);

    if (is_computed && cpu->p != next)
        note_target(profile, absolute, cpu->p);
    return has_ended;
}
