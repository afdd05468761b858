#include "console/line_input.h"

#include <errno.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

enum {
    MOST_READ_AHEAD = 1 << 20
};

bool standard_input_is_ready(void)
{
    return poll(&(struct pollfd){.fd = STDIN_FILENO, .events = POLLIN}, 1, 0) > 0;
}

static void read_available(LineInput *input)
{
    uint8_t bytes[4096];

    while (!input->closed && input->partial.length < MOST_READ_AHEAD && standard_input_is_ready()) {
        ssize_t count = read(STDIN_FILENO, bytes, sizeof bytes);

        if (count > 0)
            buffer_append(&input->partial, bytes, (size_t)count);
        else if (count < 0 && (errno == EAGAIN || errno == EINTR))
            return;
        else
            input->closed = true;
    }
}

static bool refill(LineInput *input, Error *error)
{
    text_free(&input->text);
    input->text = (Text){0};
    input->next = 0;
    read_available(input);

    const uint8_t *bytes = input->partial.bytes;
    size_t length = input->partial.length;
    TextEncoding encoding = input->encoding ? input->encoding : text_encoding(bytes, length);

    if (!input->closed)
        length = text_whole_lines(bytes, length, encoding);
    if (length == 0)
        return input->partial.length < MOST_READ_AHEAD ||
               error_set(error, STANDARD_INPUT_NAME ": a line is longer than a megabyte");

    bool valid = text_decode_as(&input->text, STANDARD_INPUT_NAME, bytes, length, encoding, error);

    input->encoding = encoding == TEXT_UTF8 ? TEXT_NONE : encoding;
    buffer_consume(&input->partial, length);
    return valid;
}

bool line_input_next(LineInput *input, const char **line, Error *error)
{
    *line = NULL;
    if (input->next == input->text.lines.count && !refill(input, error))
        return false;
    if (input->next < input->text.lines.count) {
        *line = input->text.lines.items[input->next++];
        input->line_number++;
    }
    return true;
}

void line_input_free(LineInput *input)
{
    buffer_free(&input->partial);
    text_free(&input->text);
}
