/* Configuration files, console commands, snapshots and journals. */
#include "fuzz.h"
#include "history/archive.h"

static void put_media(void)
{
    static const char *const names[] = {"cards.txt",   "mainframe.ipl", "tape.aws",  "disk.cckd",
                                        "control.ipl", "gyro.txt",      "banks.tape"};

    for (size_t i = 0; i < COUNT_OF(names); i++)
        put_stock(names[i]);
}

/* The parts are a configuration, a script, and a file that either can name. */
void fuzz_console(unsigned variant, Input input)
{
    bool is_lenient = choose(&variant, 2);
    char *clock = choose(&variant, 2) ? "--clock=host" : "--clock=virtual";
    char *engine = choose(&variant, 2) ? "--engine=translate" : "--engine=interpret";

    put_media();
    put_file("machine.cnf", take_part(&input));
    put_file("script.rc", take_part(&input));
    put_file("more", input);
    /* Megabytes of storage would take all the time. */
    (void)COMMAND(boot_main, "machine.cnf", is_lenient ? "--rc" : "--script", "script.rc", clock,
                  engine, "--storage=16K", "--report=report.json", BRIEFLY);
}

/* A part is a record's type and its contents, which get their compression and checksums here. */
static void put_archive(const char *name, ArchiveKind kind, Input input)
{
    Buffer file = {0};

    while (input.size) {
        Input record = take_part(&input);
        RecordType type = (RecordType)take_number(&record, 1);

        archive_append(&file, kind, type, record.bytes, record.size);
    }
    put_buffer(name, &file);
}

void fuzz_history(unsigned variant, Input input)
{
    bool is_journal = choose(&variant, 2);
    bool is_raw = choose(&variant, 2);
    bool is_hosted = choose(&variant, 2);
    char *use = is_journal ? "--replay=saved" : "--restore=saved";
    char *engine = choose(&variant, 2) ? "--engine=translate" : "--engine=interpret";

    put_media();
    if (is_raw)
        put_file("saved", input);
    else
        put_archive("saved", is_journal ? ARCHIVE_JOURNAL : ARCHIVE_SNAPSHOT, input);
    if (!is_hosted) {
        (void)COMMAND(console_main, use, engine, "--report=report.json", "-e", "devlist", "-e",
                      "step 200", "-e", "back 100", "-e", "start", BRIEFLY);
    } else if (choose(&variant, 2)) {
        put_stock("exec8.obj");
        (void)COMMAND(run_main, "exec8.obj", "--machine=u1100", "--storage=128K", use, engine,
                      BRIEFLY);
    } else {
        put_stock("hosted.obj");
        (void)COMMAND(run_main, "hosted.obj", "--storage=256K", "--dd=INFILE=cards.txt",
                      "--dd=OUTFILE=printed.txt", use, engine, BRIEFLY);
    }
}
