/* The IOU's side of the input/output instructions (section 6.4, Tables 6-4 and 6-5). */
#include "univac/io/module.h"

typedef enum Condition {
    CONDITION_DONE,
    CONDITION_CSW_STORED,
    CONDITION_BUSY,
    CONDITION_NOT_OPERATIONAL,
} Condition;

enum {
    START_IO_FAST_RELEASE = 001,
    TEST_SUBCHANNEL = 003,
    HALT_DEVICE = 004,
    HALT_CHANNEL = 005,
    LOAD_CHANNEL_REGISTER = 010,
    LOAD_TABLE_CONTROL_WORDS = 011,

    CAW_WORDS_PER_CPU = 4,
    LONGEST_SIOF_QUEUE = 64,
    RESIDENT_NONSHARED = 4, /* twice as many if no shared ones are beside them */
    SCRATCH_PAD_WORDS = 512,
};

typedef struct Request {
    uint32_t cpu;
    ChannelModule *module;
    uint8_t device;
    IouSubchannel *subchannel;
    Word operand; /* the second word of the CAW */
} Request;

static Condition store(const Request *request, Csw csw)
{
    iou_store_csw(request->module, request->cpu, csw, IAW_CSW_ERROR);
    return CONDITION_CSW_STORED;
}

static Condition give_status(const Request *request, IouSubchannel *subchannel)
{
    subchannel->phase = IOU_PENDING;
    return store(request, iou_take_csw(subchannel));
}

/* A shared subchannel keeps the status of one device from an instruction for another. */
static Condition give_own_status(const Request *request)
{
    IouSubchannel *subchannel = request->subchannel;

    return subchannel->device == request->device ? give_status(request, subchannel)
                                                 : CONDITION_BUSY;
}

static uint32_t count_queued(const ChannelModule *module)
{
    uint32_t count = 0;

    for (size_t i = 0; i < DEVICE_ADDRESSES; i++)
        count += module->subchannels[i].phase == IOU_QUEUED;
    return count;
}

/* Section 6.17: nonshared subchannels that the module has no room for go to the scratch pad. */
static void check_scratch_pad(const Request *request)
{
    ChannelModule *module = request->module;
    bool has_only_nonshared = !module_subchannel(module, SHARED_ADDRESS) &&
                              !module->ports[INTERFACE_C].unit && !module->ports[INTERFACE_D].unit;
    uint32_t working = 0;

    for (size_t i = 0; i < SHARED_ADDRESS; i++)
        working += iou_is_working(&module->subchannels[i]);
    if (working > RESIDENT_NONSHARED * (has_only_nonshared ? 2U : 1U) &&
        !univac_has_word(module_storage(module), module->base_register * SCRATCH_PAD_WORDS))
        iou_machine_check(module->io, module->address | request->device, IAW_SCRATCH_PAD_ERROR);
}

static Condition start(const Request *request)
{
    IouSubchannel *subchannel = request->subchannel;

    if (count_queued(request->module) == LONGEST_SIOF_QUEUE || iou_is_working(subchannel))
        return CONDITION_BUSY;
    if (subchannel->phase == IOU_PENDING)
        return give_own_status(request);
    PROBE(&request->module->io->system->machine.outside.probe, HAPPENING_START_IO,
          .code = request->module->address | request->device);
    iou_begin(subchannel, request->device, request->operand & ABSOLUTE_MASK);
    if (subchannel->next_ccw % CCW_WORDS) {
        iou_program_check(subchannel);
        return give_status(request, subchannel);
    }
    iou_enqueue(subchannel);
    if (iou_is_communications(subchannel))
        check_scratch_pad(request);
    return CONDITION_DONE;
}

static Condition test(const Request *request)
{
    if (module_burst(request->module) || iou_is_working(request->subchannel))
        return CONDITION_BUSY;
    return request->subchannel->phase == IOU_PENDING ? give_status(request, request->subchannel)
                                                     : CONDITION_DONE;
}

/* With the subchannel available, it is the device that answers. */
static Condition halt_idle_device(const Request *request)
{
    Device *device = request->module->ports[request->device].device;

    if (!device)
        return CONDITION_NOT_OPERATIONAL;

    bool has_status = device_has_status(device);
    uint8_t status = device_test(device);

    if (!has_status && status != UNIT_BUSY)
        return CONDITION_DONE;
    iou_begin(request->subchannel, request->device, 0);
    request->subchannel->device_status = status;
    return give_status(request, request->subchannel);
}

static Condition halt_device(const Request *request)
{
    IouSubchannel *subchannel = request->subchannel;
    const IouSubchannel *burst = module_burst(request->module);
    Csw csw = iou_csw(subchannel);

    if (burst && burst != subchannel)
        return CONDITION_BUSY;
    if (subchannel->phase == IOU_PENDING)
        return give_own_status(request);
    if (subchannel->phase == IOU_AVAILABLE && !module_is(request->module, MODULE_WORD))
        return halt_idle_device(request);
    iou_halt(subchannel);
    return burst ? store(request, csw) : CONDITION_DONE;
}

static Condition halt_channel(const Request *request)
{
    IouSubchannel *burst = module_burst(request->module);

    if (burst)
        iou_halt(burst);
    return module_is(request->module, MODULE_WORD) ? CONDITION_NOT_OPERATIONAL : CONDITION_DONE;
}

static Condition load_base_register(const Request *request)
{
    if (module_burst(request->module))
        return CONDITION_BUSY;
    if (!module_has_nonshared(request->module))
        return CONDITION_NOT_OPERATIONAL;
    request->module->base_register = (uint32_t)word_field(request->operand, 14, 0);
    return CONDITION_DONE;
}

static Condition load_table(const Request *request)
{
    ChannelModule *module = request->module;

    if (!module_has_nonshared(module))
        return CONDITION_NOT_OPERATIONAL;
    if (module->table.phase != IOU_PENDING &&
        iou_start_table(module, request->operand & ABSOLUTE_MASK))
        return CONDITION_DONE;
    return give_status(request, &module->table);
}

static Condition ask_module(Request *request, uint32_t operation)
{
    request->subchannel = module_subchannel(request->module, request->device);
    if (request->subchannel && module_is(request->module, MODULE_WORD))
        request->device = request->subchannel->device; /* bits 3-0 mean nothing on ISI */
    switch (operation) {
    case START_IO_FAST_RELEASE:
        return request->subchannel ? start(request) : CONDITION_NOT_OPERATIONAL;
    case TEST_SUBCHANNEL:
        return request->subchannel ? test(request) : CONDITION_NOT_OPERATIONAL;
    case HALT_DEVICE:
        return request->subchannel ? halt_device(request) : CONDITION_NOT_OPERATIONAL;
    case HALT_CHANNEL:
        return halt_channel(request);
    case LOAD_CHANNEL_REGISTER:
        return load_base_register(request);
    case LOAD_TABLE_CONTROL_WORDS:
        return load_table(request);
    default:
        return CONDITION_NOT_OPERATIONAL;
    }
}

static Condition ask_unit(UnivacIo *io, uint32_t cpu, const Word *caw)
{
    uint32_t address = (uint32_t)word_field(caw[0], 13, 0);
    uint32_t operation = (uint32_t)word_field(caw[0], 29, 26);
    uint32_t number = io_address_unit(address);
    Iou *unit = &io->units[number];
    Request request = {cpu, iou_module_at(io, address), (uint8_t)address, NULL, caw[1]};

    if (!iou_exists(io, number) || univac_cluster(number) != univac_cluster(cpu))
        return CONDITION_NOT_OPERATIONAL;
    if (unit->fails_caw) {
        unit->fails_caw = false;
        iou_machine_check(io, address - request.device, IAW_CAW_ERROR);
        return CONDITION_BUSY;
    }
    if (operation == LOAD_CHANNEL_REGISTER && address % 2) {
        unit->interrupt_mask = request.operand;
        clock_end_slice(&io->system->machine.clock);
        return CONDITION_DONE;
    }
    if (!request.module)
        return CONDITION_NOT_OPERATIONAL;

    Condition condition = ask_module(&request, operation);

    module_review(request.module);
    return condition;
}

uint32_t univac_io_execute(UnivacIo *io, uint32_t cpu)
{
    const UnivacStorage *storage = &io->system->storage;
    uint32_t address = io->system->module_select + FIXED_CAW + CAW_WORDS_PER_CPU * cpu;

    if (univac_has_word(storage, address))
        return ask_unit(io, cpu, storage->words + address);
    iou_machine_check(io, (cpu - cpu % 2) << 12, IAW_CAW_ERROR);
    return CONDITION_BUSY;
}
