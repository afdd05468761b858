#include "univac/partition.h"

enum {
    FEWEST_WORDS = 8192,
    BANK_WORDS = 524288,
    BANK_COUNT = 8,
    FIXED_WORDS = 0300,
    FIRST_CLUSTER = 03,
    SECOND_CLUSTER = 014,
};

/* Fields of a system status word (Figure 2-1). */
enum {
    STATUS_IOUS = 4,
    STATUS_SEGMENTS = 8,
    STATUS_BANKS = 16,
    STATUS_RECOVERY_PATH = 25, /* and the next, for load path 1 */
    STATUS_LOADS_UPPER_HALF = 30,
};

bool univac_check_storage(uint64_t words, Error *error)
{
    return (words >= FEWEST_WORDS && words <= MOST_WORDS && words % (2 * STORAGE_GRANULE) == 0) ||
           error_set(error, "the u1100's storage must be from 8K to 4M words, in steps of 1K");
}

/* Table 1-1: beyond two of either kind there are two clusters, and each needs both kinds. */
static uint32_t spread(uint32_t count, bool has_two_clusters)
{
    return has_two_clusters && count == 2 ? 05 : (1U << count) - 1;
}

static bool by_counts(const UnivacPlan *plan, Application *application, Error *error)
{
    uint32_t cpus = MAX(plan->cpu_count, 1);
    uint32_t ious = plan->iou_count ? plan->iou_count : (cpus + 1) / 2;
    bool has_two_clusters = cpus > 2 || ious > 2;

    if (has_two_clusters && MIN(cpus, ious) == 1)
        return error_set(error, "%u CPUs and %u IOUs: each of two clusters needs one of each", cpus,
                         ious);
    *application = (Application){spread(cpus, has_two_clusters), spread(ious, has_two_clusters)};
    return true;
}

static bool check_application(const Application *applications, uint32_t number, Error *error)
{
    const Application *own = &applications[number];

    if ((applications[0].cpus & applications[1].cpus) ||
        (applications[0].ious & applications[1].ious))
        return error_set(error, "no CPU or IOU can be in both applications");
    if (!own->cpus || !own->ious)
        return error_set(error, "application %u needs a CPU and an IOU", number);
    if ((own->ious & FIRST_CLUSTER && !(own->cpus & FIRST_CLUSTER)) ||
        (own->ious & SECOND_CLUSTER && !(own->cpus & SECOND_CLUSTER)))
        return error_set(error, "application %u has an IOU with no CPU in its cluster", number);
    return true;
}

static bool place_storage(const UnivacPlan *plan, UnivacOptions *options, Error *error)
{
    uint32_t size = options->storage_size ? options->storage_size : USUAL_WORDS;
    const uint32_t firsts[] = {[PLACEMENT_LOWER] = UPPER_HALF - size,
                               [PLACEMENT_UPPER] = UPPER_HALF,
                               [PLACEMENT_BOTH] = UPPER_HALF - size / 2};
    uint32_t first = firsts[plan->placement];

    options->storage_size = size;
    options->storage_first = first;
    if (!plan->has_module_select)
        options->module_select =
            (first + MODULE_SELECT_STEP - 1) / MODULE_SELECT_STEP * MODULE_SELECT_STEP;
    return univac_check_storage(size, error) &&
           (options->module_select - first <= size - FIXED_WORDS ||
            error_set(error, "the MSR selects %o, and storage is from %o to %o",
                      options->module_select, first, first + size - 1));
}

/* Appendix E: cluster 0 has the even segments, and those from 4 on serve the upper half. */
static Word storage_status(const UnivacOptions *options)
{
    bool has_lower = options->storage_first < UPPER_HALF;
    bool has_upper = options->storage_first + options->storage_size > UPPER_HALF;
    Word in_half =
        (options->cpus & FIRST_CLUSTER ? 05 : 0) | (options->cpus & SECOND_CLUSTER ? 012 : 0);
    Word segments = (has_lower ? in_half : 0) | (has_upper ? in_half << 4 : 0);
    uint32_t count = (options->storage_size + BANK_WORDS - 1) / BANK_WORDS;
    Word banks = word_ones(count) << (has_lower ? 0 : BANK_COUNT - count);

    return segments << STATUS_SEGMENTS | banks << STATUS_BANKS |
           (Word)(options->module_select >= UPPER_HALF) << STATUS_LOADS_UPPER_HALF;
}

bool univac_partition(const UnivacPlan *plan, UnivacOptions *options, Error *error)
{
    Application applications[APPLICATION_COUNT] = {plan->applications[0], plan->applications[1]};
    uint32_t own = plan->application;
    bool is_listed =
        applications[0].cpus | applications[0].ious | applications[1].cpus | applications[1].ious;

    *options = plan->options;
    if (!(is_listed || by_counts(plan, &applications[own], error)) ||
        !check_application(applications, own, error) || !place_storage(plan, options, error))
        return false;
    options->cpus = applications[own].cpus;
    options->io.units = applications[own].ious;
    for (uint32_t i = 0; i < APPLICATION_COUNT; i++)
        options->system_status[i] = applications[i].cpus | (Word)applications[i].ious
                                                               << STATUS_IOUS;
    options->system_status[own] |= storage_status(options);
    if (options->recovery_seconds)
        options->system_status[own] |= WORD_BIT(STATUS_RECOVERY_PATH + own);
    return true;
}
