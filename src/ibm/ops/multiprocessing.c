/* Prefixing, signals between processors, the switching of channel sets, and direct control. */
#include "ibm/ops/operations.h"
#include "ibm/run.h"

typedef enum Order {
    ORDER_SENSE = 1,
    ORDER_EXTERNAL_CALL,
    ORDER_EMERGENCY_SIGNAL,
    ORDER_START,
    ORDER_STOP,
    ORDER_RESTART,
    ORDER_INITIAL_PROGRAM_RESET,
    ORDER_PROGRAM_RESET,
    ORDER_STOP_AND_STORE_STATUS,
    ORDER_MICROPROGRAM_LOAD,
    ORDER_INITIAL_CPU_RESET,
    ORDER_CPU_RESET,
} Order;

enum {
    STATUS_CALL_PENDING = 0x80,
    STATUS_STOPPED = 0x40,
    STATUS_INTERVENING = 0x20,
    STATUS_CHECK_STOP = 0x10,
    STATUS_INVALID_ORDER = 0x02,
};

ADDRESS_OPERATION(op_set_prefix)
{
    uint64_t prefix;

    TRY(access_require_boundary(address, 4));
    TRY(access_fetch(cpu, address, 4, &prefix));
    prefix &= ADDRESS_MASK & ~(PREFIX_AREA_SIZE - 1);
    if (!storage_contains(cpu->storage, (uint32_t)prefix, PREFIX_AREA_SIZE))
        return EXCEPTION_ADDRESSING;
    cpu_set_prefix(cpu, (uint32_t)prefix);
    return EXCEPTION_NONE;
}

ADDRESS_OPERATION(op_store_prefix)
{
    TRY(access_require_boundary(address, 4));
    return access_store(cpu, address, 4, cpu->prefix);
}

ADDRESS_OPERATION(op_store_cpu_address)
{
    TRY(access_require_boundary(address, 2));
    return access_store(cpu, address, 2, cpu->address);
}

static uint32_t sense(const Cpu *cpu)
{
    return (cpu->requests.has_call ? STATUS_CALL_PENDING : 0) |
           (cpu->state == CPU_STOPPED ? STATUS_STOPPED : 0) |
           (cpu->state == CPU_LOADING ? STATUS_INTERVENING : 0) |
           (cpu->state == CPU_CHECK_STOPPED ? STATUS_CHECK_STOP : 0);
}

static bool is_reset(Order order)
{
    return order >= ORDER_INITIAL_PROGRAM_RESET && order != ORDER_STOP_AND_STORE_STATUS;
}

/* The status that is stored in place of carrying out the order, or zero. */
static uint32_t objection(const Cpu *target, Order order)
{
    if (order < ORDER_SENSE || order > ORDER_CPU_RESET)
        return STATUS_INVALID_ORDER;
    if (order == ORDER_SENSE)
        return sense(target);
    return sense(target) & (STATUS_INTERVENING | (is_reset(order) ? 0 : STATUS_CHECK_STOP) |
                            (order == ORDER_EXTERNAL_CALL ? STATUS_CALL_PENDING : 0));
}

/* The interruptions that are due are taken first. */
static void stop(Cpu *target)
{
    run_take_interruptions(target);
    if (target->state == CPU_OPERATING)
        target->state = CPU_STOPPED;
}

static void reset(Cpu *target, Order order)
{
    if (order <= ORDER_MICROPROGRAM_LOAD)
        channels_reset(target->channels);
    if (order == ORDER_PROGRAM_RESET || order == ORDER_CPU_RESET) {
        cpu_halt(target);
        return;
    }
    cpu_reset(target);
    cpu_load_psw(target, 0);
}

static void obey(Cpu *target, Order order, uint8_t sender)
{
    switch (order) {
    case ORDER_EXTERNAL_CALL:
        target->requests.has_call = true;
        target->requests.caller = sender;
        break;
    case ORDER_EMERGENCY_SIGNAL:
        target->requests.emergency_signals |= (uint8_t)(1U << sender);
        break;
    case ORDER_START:
        target->state = CPU_OPERATING;
        break;
    case ORDER_STOP:
        stop(target);
        break;
    case ORDER_RESTART:
        cpu_restart(target);
        break;
    case ORDER_STOP_AND_STORE_STATUS:
        stop(target);
        cpu_store_status(target);
        break;
    default:
        reset(target, order);
    }
}

/* An order has taken effect by the time that it is accepted, so no processor is ever busy. */
Exception op_signal_processor(Cpu *cpu, Code code)
{
    const Processors *processors = &ibm_system_of(cpu)->processors;
    uint32_t address = cpu->gr[code_r2(code)] & 0xFFFF;
    Order order = (Order)(cpu_operand_address(cpu, code, 0) & 0xFF);

    if (address >= processors->count) {
        cpu->psw.cc = 3;
        return EXCEPTION_NONE;
    }

    uint32_t status = objection(processors->at[address], order);

    cpu->psw.cc = status != 0;
    if (status) {
        cpu->gr[code_r1(code)] = status;
    } else if (order != ORDER_SENSE) {
        obey(processors->at[address], order, cpu->address);
        cpu->assumptions_changed = true;
        clock_end_slice(&cpu->machine->clock);
    }
    return EXCEPTION_NONE;
}

static Cpu *holder_of(const Processors *processors, uint32_t channel_set)
{
    FOR_EACH_CPU (cpu, processors)
        if (cpu->channel_set == channel_set)
            return cpu;
    return NULL;
}

/* There are as many channel sets as processors. The next number stands for none. */
ADDRESS_OPERATION(op_connect_channel_set)
{
    const Processors *processors = &ibm_system_of(cpu)->processors;
    uint32_t set = address & 0xFFFF;

    if (set >= processors->count) {
        cpu->psw.cc = 3;
        return EXCEPTION_NONE;
    }

    const Cpu *holder = holder_of(processors, set);

    cpu->psw.cc = holder && holder != cpu;
    cpu_connect_channels(cpu, cpu->psw.cc ? processors->count : set);
    return EXCEPTION_NONE;
}

ADDRESS_OPERATION(op_disconnect_channel_set)
{
    const Processors *processors = &ibm_system_of(cpu)->processors;
    uint32_t set = address & 0xFFFF;
    Cpu *holder = holder_of(processors, set);

    if (set >= processors->count) {
        cpu->psw.cc = 3;
        return EXCEPTION_NONE;
    }
    cpu->psw.cc = holder && holder != cpu && holder->state == CPU_OPERATING;
    if (holder && cpu->psw.cc == 0)
        cpu_connect_channels(holder, processors->count);
    return EXCEPTION_NONE;
}

Exception op_write_direct(Cpu *cpu, uint32_t address, uint8_t immediate)
{
    uint64_t byte;

    TRY(access_fetch(cpu, address, 1, &byte));
    direct_write(cpu, (uint8_t)byte);
    direct_send_signals(cpu, immediate);
    return EXCEPTION_NONE;
}

Exception op_read_direct(Cpu *cpu, uint32_t address, uint8_t immediate)
{
    TRY(access_check(cpu, (Field){address, 1}, ACCESS_STORE));
    TRY(access_store(cpu, address, 1, direct_read(cpu)));
    direct_send_signals(cpu, immediate);
    return EXCEPTION_NONE;
}
