/* Which service answers each Executive Request. */
#include "hosted/exec8/executive.h"

/* For requests that concern what there is none of here: paper, priorities, I/O under way. */
static void serve_nothing(Executive *exec)
{
    (void)exec;
}

static void serve_link(Executive *exec)
{
    char name[NAME_SIZE];

    name_from_words((Word[]){*exec_a(exec, 0), 0}, name);
    exec_end_in_error(exec, "it needs the re-entrant processor %s, which was part of the system",
                      name);
}

static Service *const services[] = {
    [ER_EXIT] = serve_exit,
    [ER_ERR] = serve_err,
    [ER_ABORT] = serve_abort,
    [ER_EABT] = serve_abort,
    [ER_IALL] = serve_iall,
    [ER_CEND] = serve_nothing,
    [ER_CRTN] = serve_crtn,
    [ER_TRMRG] = serve_nothing,

    [ER_FORK] = serve_fork,
    [ER_TFORK] = serve_tfork,
    [ER_TWAIT] = serve_twait,
    [ER_AWAIT] = serve_await,
    [ER_NAME] = serve_name,
    [ER_IDENT] = serve_ident,
    [ER_ACT] = serve_act,
    [ER_DACT] = serve_dact,
    [ER_INT] = serve_int,
    [ER_II] = serve_ii,
    [ER_SWTCH] = serve_switch,
    [ER_SWAIT] = serve_switch,
    [ER_TSQRG] = serve_nothing,
    [ER_TSQCL] = serve_nothing,
    [ER_CTS] = serve_switch,
    [ER_CTSQ] = serve_ctsq,
    [ER_CTSA] = serve_ctsa,
    [ER_ADED] = serve_nothing,
    [ER_RT] = serve_nothing,
    [ER_NRT] = serve_nothing,

    [ER_MCORE] = serve_mcore,
    [ER_LCORE] = serve_lcore,
    [ER_BANK] = serve_bank,
    [ER_LOAD] = serve_load,
    [ER_RLIST] = serve_nothing,
    [ER_LINK] = serve_link,
    [ER_RLINK] = serve_link,

    [ER_PRINT] = serve_print,
    [ER_APRINT] = serve_print,
    [ER_PRNTA] = serve_print_alternate,
    [ER_APRNTA] = serve_print_alternate,
    [ER_PUNCH] = serve_punch,
    [ER_APUNCH] = serve_punch,
    [ER_PNCHA] = serve_print_alternate,
    [ER_APNCHA] = serve_print_alternate,
    [ER_READ] = serve_read,
    [ER_AREAD] = serve_read,
    [ER_TREAD] = serve_tread,
    [ER_ATREAD] = serve_tread,
    [ER_READA] = serve_read_alternate,
    [ER_AREADA] = serve_read_alternate,
    [ER_CLIST] = serve_clist,
    [ER_ACLIST] = serve_clist,
    [ER_CSF] = serve_csf,
    [ER_ACSF] = serve_csf,
    [ER_PRTCN] = serve_nothing,
    [ER_APRTCN] = serve_nothing,
    [ER_PRTCA] = serve_nothing,
    [ER_APRTCA] = serve_nothing,
    [ER_PCHCN] = serve_nothing,
    [ER_APCHCN] = serve_nothing,
    [ER_PCHCA] = serve_nothing,
    [ER_APCHCA] = serve_nothing,
    [ER_SYMB] = serve_symb,
    [ER_COM] = serve_com,
    [ER_SNAP] = serve_snap,
    [ER_ERRPR] = serve_errpr,

    [ER_IO] = serve_io,
    [ER_IOW] = serve_io,
    [ER_IOI] = serve_io_and_fork,
    [ER_IOWI] = serve_io_and_fork,
    [ER_IOXI] = serve_io_and_jump,
    [ER_UNLCK] = serve_nothing,
    [ER_WAIT] = serve_nothing,
    [ER_WANY] = serve_nothing,
    [ER_WALL] = serve_nothing,
    [ER_MSCON] = serve_mscon,
    [ER_FACIL] = serve_facil,
    [ER_FACIT] = serve_facil,
    [ER_FITEM] = serve_fitem,
    [ER_TSWAP] = serve_tape_request,
    [ER_TINTL] = serve_tape_request,
    [ER_PFS] = serve_pfs,
    [ER_PFI] = serve_pfi,
    [ER_PFD] = serve_pfd,
    [ER_PFWL] = serve_pfwl,
    [ER_PFUWL] = serve_pfuwl,

    [ER_DATE] = serve_date,
    [ER_TDATE] = serve_tdate,
    [ER_TIME] = serve_milliseconds,
    [ER_OPT] = serve_opt,
    [ER_PCT] = serve_pct,
    [ER_MCT] = serve_mct,
    [ER_INFO] = serve_info,
    [ER_PSR] = serve_psr,
    [ER_SETC] = serve_setc,
    [ER_COND] = serve_cond,
    [ER_XCTS] = serve_nothing,
    [ER_SETBP] = serve_nothing,
};

static Service *service_for(Word number)
{
    if (number == ER_CPU)
        return serve_cpu;
    return number < COUNT_OF(services) ? services[number] : NULL;
}

/* Of each pair that shares a service, the ASCII one has an A before its name. */
CharacterCode request_code(const Executive *exec)
{
    return request_name((uint32_t)exec->fault.status)[0] == 'A' ? CODE_ASCII : CODE_FIELDATA;
}

/* Programs try a request to see whether the system has it, so their handlers get the error. */
static void refuse_request(Executive *exec)
{
    uint32_t number = (uint32_t)exec->fault.status;
    const char *name = request_name(number);
    Error what;

    if (name)
        error_set(&what, "Executive Request %s (%#o) is not provided", name, number);
    else
        error_set(&what, "unknown Executive Request %#o", number);
    if (has_handler(exec, CONTINGENCY_ERROR))
        exec_warn_once(exec, "%s; the program's own handler gets the error", what.message);
    raise_error(exec, ERROR_UNKNOWN_REQUEST, "%s", what.message);
}

void serve_request(Executive *exec)
{
    Service *serve = service_for(exec->fault.status);

    /* Any other request is an implied CEND$. An error end from a handler does not enter it again.
     */
    if (serve != serve_crtn && serve != serve_err && serve != serve_abort)
        exec_activity(exec)->contingency = 0;
    if (serve)
        serve(exec);
    else
        refuse_request(exec);
}
