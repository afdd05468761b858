/* Faults and errors: they go to the handler that the program has registered, or end it. */
#include "hosted/exec8/executive.h"

enum {
    HANDLER_ENTRY = 2,     /* words after its address; the first two are its packet */
    FOR_THIS_ACTIVITY = 1, /* S3 of A0 for IALL$ */
    PCT_BANK = 1,
    F_DIVIDE_SINGLE_FRACTIONAL = 035,
    F_FLOATING = 076,
    FIRST_DOUBLE_FLOATING = 010, /* j */
};

static uint32_t mask_of(ContingencyType type)
{
    return UINT32_C(1) << (type - 1);
}

/* Its address, or 0. A fault within a handler is not handled. */
static uint32_t handler_for(Executive *exec, ContingencyType type)
{
    const UserActivity *activity = exec_activity(exec);
    const Handler *handler =
        activity->handler.mask & mask_of(type) ? &activity->handler : &exec->handler;

    if (activity->contingency || !(handler->mask & mask_of(type)) ||
        !is_within_banks(exec, handler->address, HANDLER_ENTRY + 1))
        return 0;
    return handler->address;
}

bool has_handler(Executive *exec, ContingencyType type)
{
    return handler_for(exec, type) != 0;
}

static void enter_handler(Executive *exec, ContingencyType type, uint32_t code, uint32_t address)
{
    uint32_t handler = handler_for(exec, type);

    poke(exec, handler, word_of_halves(code << 6 | type, address));
    exec_activity(exec)->contingency = handler;
    exec->cpu->repeat = (Repeat){0};
    exec_jump(exec, handler + HANDLER_ENTRY);
}

static PRINTF_LIKE(4, 0) void raise_formatted(Executive *exec, ContingencyType type, uint32_t code,
                                              const char *format, va_list arguments)
{
    Buffer why = {0};

    buffer_vprintf(&why, format, arguments);
    if (code && code != ERROR_ASKED_FOR)
        buffer_printf(&why, " (error type %02o, code %02o)", code >> 6, code & 077);
    if (!has_handler(exec, type)) {
        exec_end_in_error(exec, "%s", buffer_text(&why));
    } else {
        enter_handler(exec, type, code, exec->fault.address);
        if (code != ERROR_ASKED_FOR || !exec->handled.length) {
            buffer_truncate(&exec->handled, 0);
            buffer_printf(&exec->handled, "at %#o: %.1000s", exec->fault.address,
                          buffer_text(&why));
        }
    }
    buffer_free(&why);
}

bool raise_contingency(Executive *exec, ContingencyType type, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    raise_formatted(exec, type, 0, format, arguments);
    va_end(arguments);
    return false;
}

bool raise_error(Executive *exec, ErrorCode code, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    raise_formatted(exec, CONTINGENCY_ERROR, code, format, arguments);
    va_end(arguments);
    return false;
}

bool interrupt_activity(Executive *exec, Word parameter)
{
    uint32_t handler = handler_for(exec, CONTINGENCY_INTER_ACTIVITY);

    if (handler) {
        enter_handler(exec, CONTINGENCY_INTER_ACTIVITY, 0, exec->cpu->p - 1);
        poke(exec, handler + 1, parameter);
    }
    return handler != 0;
}

/* The types above 12 have no room in A0. They are in A1 when T1 is zero and there is an address. */
void serve_iall(Executive *exec)
{
    const Word *a = exec_a(exec, 0);
    Handler handler = {third_of(a[0], 1), word_h2(a[0])};
    uint32_t arithmetic = mask_of(CONTINGENCY_OVERFLOW) | mask_of(CONTINGENCY_UNDERFLOW) |
                          mask_of(CONTINGENCY_DIVIDE);

    if (!handler.mask && handler.address)
        handler.mask = word_h2(a[1]);
    if (sixth_of(a[0], 3) == FOR_THIS_ACTIVITY)
        exec_activity(exec)->handler = handler;
    else
        exec->handler = handler;
    if (handler.mask & arithmetic)
        univac_set_designators(exec->cpu, exec->cpu->d | D_ARITHMETIC_INTERRUPTS);
}

/* The handler has put the address to go on from in its packet. */
void serve_crtn(Executive *exec)
{
    UserActivity *activity = exec_activity(exec);

    if (activity->contingency)
        exec_jump(exec, word_h2(peek(exec, activity->contingency)));
    activity->contingency = 0;
}

void serve_err(Executive *exec)
{
    raise_error(exec, ERROR_ASKED_FOR, "the program asked for it with ERR$");
}

/* A registration serves for one abort, so that a handler can pass it on. */
void serve_abort(Executive *exec)
{
    activities_end_others(exec);
    raise_contingency(exec, CONTINGENCY_ABORT, "the program asked for it with %s",
                      request_name((uint32_t)exec->fault.status));
    exec->handler.mask &= ~mask_of(CONTINGENCY_ABORT);
    exec_activity(exec)->handler.mask &= ~mask_of(CONTINGENCY_ABORT);
}

static bool is_declared_common(const Absolute *program, uint32_t index)
{
    for (size_t i = 0; i < program->common_banks.count; i++)
        if (program->common_banks.items[i] == index)
            return true;
    return false;
}

/* No handler could make up for it, and most would hide the cause. */
static void end_for_common_bank(Executive *exec, uint32_t index)
{
    exec_end_in_error(exec,
                      "it needs common bank %#o (index %#o), which was part of the system and is "
                      "not in the program file",
                      index | EXECUTIVE_BANK, index & BANK_INDEX_MASK);
}

/* One that the program expects to find in a register from the start, or 0. */
static uint32_t based_common_bank(const Executive *exec)
{
    for (uint32_t bdr = 0; bdr < BDR_COUNT; bdr++)
        if (based_index(exec, bdr) && !bank_with_index(exec, based_index(exec, bdr)))
            return based_index(exec, bdr);
    return 0;
}

static void serve_addressing_exception(Executive *exec)
{
    Word status = exec->fault.status;
    uint32_t index = (uint32_t)word_field(status, 29, 18);

    if (word_is_negative(status) || (status & ADDRESSING_EXECUTIVE_TABLE) ||
        is_declared_common(exec->options.program, index))
        end_for_common_bank(exec, index);
    else if (index == PCT_BANK && !bank_with_index(exec, index))
        exec_end_in_error(exec, "it needs bank 1, the Executive's own table for the run");
    else if (!bank_with_index(exec, index) && index)
        raise_contingency(exec, CONTINGENCY_GUARD_MODE,
                          "addressing exception: the program has no bank %#o", index);
    else if (based_common_bank(exec))
        end_for_common_bank(exec, based_common_bank(exec));
    else
        raise_contingency(exec, CONTINGENCY_GUARD_MODE, "addressing exception");
}

static const char *guard_cause(Word status)
{
    if (status & GUARD_PRIVILEGE)
        return "a privileged instruction";
    if (status & GUARD_REGISTER)
        return "a store into a protected register";
    return "interrupts were prevented for too long";
}

static void serve_guard_mode_fault(Executive *exec)
{
    Word status = exec->fault.status;
    uint32_t address = exec->cpu->fault_address;

    univac_set_designators(exec->cpu, exec->cpu->d | D_ALLOW_INTERRUPTS);
    if ((status & GUARD_LIMITS) && based_common_bank(exec))
        end_for_common_bank(exec, based_common_bank(exec));
    else if (status & GUARD_LIMITS)
        raise_contingency(exec, CONTINGENCY_GUARD_MODE,
                          "guard mode fault: address %#o is outside the program's banks", address);
    else if (status & GUARD_WRITE_PROTECTION)
        raise_contingency(exec, CONTINGENCY_GUARD_MODE,
                          "guard mode fault: address %#o is in a write-protected bank", address);
    else
        raise_contingency(exec, CONTINGENCY_GUARD_MODE, "guard mode fault: %s",
                          guard_cause(status));
}

/* What the processor would have done if the program had asked for no arithmetic interrupts. */
static void clear_result(Executive *exec)
{
    Word code = exec->fault.code;
    Word *a = exec_a(exec, field_a(code));

    if (field_f(code) != F_DIVIDE_SINGLE_FRACTIONAL)
        a[0] = 0;
    if (field_f(code) != F_FLOATING ||
        (field_j(code) >= FIRST_DOUBLE_FLOATING && field_j(code) < FIRST_DOUBLE_FLOATING + 4))
        a[1] = 0;
}

static void serve_arithmetic_fault(Executive *exec, ContingencyType type, const char *name)
{
    if (has_handler(exec, type))
        raise_contingency(exec, type, "%s", name);
    else
        clear_result(exec);
}

void serve_fault(Executive *exec)
{
    switch (exec->fault.interrupt) {
    case INTERRUPT_INVALID:
        raise_contingency(exec, CONTINGENCY_INVALID, "invalid instruction");
        break;
    case INTERRUPT_GUARD_MODE:
        serve_guard_mode_fault(exec);
        break;
    case INTERRUPT_ADDRESSING:
        serve_addressing_exception(exec);
        break;
    case INTERRUPT_OVERFLOW:
        serve_arithmetic_fault(exec, CONTINGENCY_OVERFLOW, "floating-point overflow");
        break;
    case INTERRUPT_UNDERFLOW:
        serve_arithmetic_fault(exec, CONTINGENCY_UNDERFLOW, "floating-point underflow");
        break;
    case INTERRUPT_DIVIDE_CHECK:
        serve_arithmetic_fault(exec, CONTINGENCY_DIVIDE, "divide check");
        break;
    case INTERRUPT_TEST_AND_SET:
        if (has_handler(exec, CONTINGENCY_TEST_AND_SET))
            raise_contingency(exec, CONTINGENCY_TEST_AND_SET, "test and set: the cell is set");
        else
            serve_test_and_set(exec);
        break;
    default:
        exec_end_in_error(exec, "the interrupt at fixed address %#o", exec->fault.interrupt);
    }
}
