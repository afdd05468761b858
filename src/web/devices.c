/* The devices as the page shows them, and the changes of media that it may ask for. */
#include <stdlib.h>
#include <sys/stat.h>

#include "media/text.h"
#include "web/parts.h"
#include "web/upload.h"

#define MOST_UPLOADED (UINT64_C(1) << 30) /* bytes, in all */

static const char *const class_names[] = {
    [DEVICE_READER] = "reader",         [DEVICE_PUNCH] = "punch",     [DEVICE_PRINTER] = "printer",
    [DEVICE_TYPEWRITER] = "typewriter", [DEVICE_TAPE] = "tape",       [DEVICE_DISK] = "disk",
    [DEVICE_PAPER_TAPE] = "paper-tape", [DEVICE_TIMED] = "timed",     [DEVICE_DRUM] = "drum",
    [DEVICE_DISPLAY] = "display",       [DEVICE_ADAPTER] = "adapter",
};

static const char *medium_name(const Device *device)
{
    DeviceArguments arguments = device_arguments(device);
    const char *path = arguments.count ? arguments.words[0] : "";

    return strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
}

static json_t *describe_device(const Device *device)
{
    Glance glance = device_glance(device);

    return json_pack(
        "{so ss ss so? so so so sb}", "address", message_address(device_address(device)), "type",
        device_type_name(device), "kind", class_names[device_class(device)], "medium",
        glance.has_medium ? message_string(medium_name(device)) : NULL, "commands",
        message_count(glance.commands), "position", message_count(glance.position), "extent",
        message_count(glance.extent), "reading", device_awaits_typing(device));
}

json_t *describe_devices(const Target *target)
{
    json_t *all = json_array();
    const Device *device;

    for (size_t i = 0; (device = target->ops->device_at(target, i)); i++)
        json_array_append_new(all, describe_device(device));
    return all;
}

/* The holes follow from EBCDIC, whatever code the machine reads them in. */
json_t *describe_card(const Target *target, const json_t *wish)
{
    const Device *device = message_device(wish, target, &(Error){0});
    Glance glance = device ? device_glance(device) : (Glance){0};
    const CodePage *page = &target->room->code_page;

    if (!glance.cards)
        return NULL;

    uint64_t index = MAX(MIN(message_number(wish, "index"), glance.extent - 1), glance.first_card);
    const uint8_t *card = glance.cards + (index - glance.first_card) * CARD_COLUMNS;
    json_t *codes = json_array();
    Buffer text = {0};
    CodePage ebcdic;

    codepage_default(&ebcdic);
    for (size_t i = 0; i < CARD_COLUMNS; i++) {
        uint8_t code = card[i];

        if (codepage_blank(page) != EBCDIC_BLANK)
            codepage_encode(&ebcdic, page->unicode[code], &code);
        json_array_append_new(codes, json_integer(code));
    }
    codepage_print(page, card, CARD_COLUMNS, &text);

    json_t *description = json_pack("{so so so}", "index", message_count(index), "codes", codes,
                                    "text", message_string(buffer_text(&text)));

    buffer_free(&text);
    return description;
}

/* ---- Media ---- */

static bool takes_media(const Device *device, Error *error)
{
    DeviceClass class = device_class(device);

    return class == DEVICE_READER || class == DEVICE_TAPE || class == DEVICE_PAPER_TAPE ||
           error_set(error, "device %03X is no reader or tape drive", device_address(device));
}

/* The user knows the file by its own name. */
static void hide_folder(const char *path, Error *error)
{
    size_t length = (size_t)(strrchr(path, '/') + 1 - path);
    char *found = strstr(error->message, path);

    if (found)
        memmove(found, found + length, strlen(found + length) + 1);
}

bool serve_upload(Web *web, const json_t *request, json_t *answer, Error *error)
{
    Device *device = message_device(request, web->session->target, error);
    const char *path = message_text(request, "path");
    struct stat status = {0};

    (void)answer;
    if (!device || !takes_media(device, error))
        return false;
    if (stat(path, &status) != 0 || web->uploaded + (uint64_t)status.st_size > MOST_UPLOADED)
        return error_set(error, "the uploads of one run are at most 1 GB together");

    DeviceClass class = device_class(device);
    const char *words[] = {"devinit", message_text(request, "device"), path,
                           class == DEVICE_READER ? "eof" : NULL, NULL};

    if (!web_command(web, words, error)) {
        hide_folder(path, error);
        return false;
    }
    if (class == DEVICE_TAPE) /* so that a journal or a snapshot carries it */
        media_keep_nameless(&web->session->machine->outside.media, path);
    words_add(&web->uploads, path);
    web->uploaded += (uint64_t)status.st_size;
    return true;
}

bool serve_reload(Web *web, const json_t *request, json_t *answer, Error *error)
{
    const Device *device = message_device(request, web->session->target, error);

    (void)answer;
    return device && takes_media(device, error) &&
           web_command(web, (const char *[]){"devinit", message_text(request, "device"), NULL},
                       error);
}

/* The page names no file, so a new device is empty, or else writes to none. */
bool serve_attach(Web *web, const json_t *request, json_t *answer, Error *error)
{
    static const char *const offered[][2] = {
        {"3505", "*"}, {"3525", "/dev/null"}, {"1403", "/dev/null"},
        {"3420", "*"}, {"3215", "noprompt"},  {"3270", NULL},
    };
    const char *type = message_text(request, "type");
    const char *device = message_text(request, "device");

    (void)answer;
    if (!parse_device_address(device, &(uint16_t){0}, error))
        return false;
    for (size_t i = 0; i < COUNT_OF(offered); i++)
        if (strcmp(offered[i][0], type) == 0)
            return web_command(web, (const char *[]){"attach", device, type, offered[i][1], NULL},
                               error);
    return error_set(error, "the page cannot attach that type of device");
}
