#include "base/text_file.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/quote.h"
#include "base/text.h"
#include "base/unicode.h"

static enum err unreadable(const char *path, const char *what, int number)
{
    char reason[128];

    return failure(ERR_FILE_UNREADABLE, "cannot read the %s %s: %s", what, quote_text(path).text,
                   strerror_r(number, reason, sizeof(reason)));
}

static enum err too_large(const char *path, const char *what, size_t limit)
{
    return failure(ERR_TOO_LARGE, "the %s %s passes the limit of %zu MiB", what,
                   quote_text(path).text, limit >> 20);
}

/* Reads to the end, which may have moved since fstat. Returns an errno value. */
static int read_to_end(int fd, size_t expected, struct builder *out)
{
    size_t room = expected + 1;

    while (out->size < out->limit) {
        if (room > out->limit - out->size)
            room = out->limit - out->size;
        uint8_t *space = put_space(out, room);
        if (space == NULL)
            return 0;

        ssize_t got = read(fd, space, room);
        size_t filled = got > 0 ? (size_t)got : 0;
        out->size -= room - filled;
        if (got == 0)
            return 0;
        if (got < 0 && errno != EINTR)
            return errno;
        room = filled < room ? room - filled : 4096;
    }
    return 0;
}

static enum err read_open_file(int fd, const char *path, const char *what, size_t limit,
                               struct buffer *contents)
{
    struct stat status;
    uint8_t byte;

    if (fstat(fd, &status) != 0)
        return unreadable(path, what, errno);
    if (S_ISCHR(status.st_mode) && read(fd, &byte, 1) == 0)
        return OK; /* /dev/null */
    if (!S_ISREG(status.st_mode))
        return failure(ERR_FILE_UNREADABLE, "cannot read the %s %s: it is not a regular file", what,
                       quote_text(path).text);
    if ((uint64_t)status.st_size > limit)
        return too_large(path, what, limit);

    struct builder out = builder_new(limit + 1);
    int number = read_to_end(fd, (size_t)status.st_size, &out);
    if (number != 0)
        builder_fail(&out, unreadable(path, what, number));
    else if (out.size > limit)
        builder_fail(&out, too_large(path, what, limit));
    return builder_finish(&out, contents);
}

enum err file_read(const char *path, const char *what, size_t limit, struct buffer *contents,
                   bool *missing)
{
    /* O_NONBLOCK: opening a FIFO must not hang a server. */
    int fd = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY | O_NONBLOCK);
    int number = errno;

    buffer_free(contents);
    if (missing != NULL)
        *missing = fd < 0 && number == ENOENT;
    if (fd < 0)
        return missing != NULL && *missing ? OK : unreadable(path, what, number);

    enum err err = read_open_file(fd, path, what, limit, contents);
    close(fd);
    return err;
}

/* Without a mark, the zero half of the first ASCII character shows UTF-16 and its order. */
bool text_file_is_utf16(struct bytes contents, enum byte_order *order)
{
    bool little_mark = bytes_start_with(contents, bytes_of_text("\xFF\xFE"));
    bool big_mark = bytes_start_with(contents, bytes_of_text("\xFE\xFF"));

    *order = big_mark ? ORDER_BIG : ORDER_LITTLE;
    if (little_mark || big_mark)
        return true;

    /* A UTF-8 file with a stray NUL must not be taken for UTF-16, so ask for several. */
    size_t zeros[2] = { 0, 0 };
    struct bytes sample = bytes_head(contents, 64);
    for (size_t i = 0; i < sample.size; i++)
        zeros[i % 2] += sample.data[i] == 0;
    *order = zeros[0] > zeros[1] ? ORDER_BIG : ORDER_LITTLE;
    return zeros[0] + zeros[1] >= 3 && (zeros[0] == 0 || zeros[1] == 0);
}

enum err text_file_decode(struct buffer *contents)
{
    struct bytes raw = bytes_of_buffer(*contents);
    enum byte_order order;

    if (!text_file_is_utf16(raw, &order))
        return OK;

    struct builder out = builder_new(SIZE_MAX);
    put_utf8_from_utf16(&out, bytes_head(raw, raw.size & ~(size_t)1), order);
    if (raw.size % 2 != 0)
        put_u8(&out, 0xFF); /* never valid, so the line that was cut is reported as broken */
    return builder_finish(&out, contents);
}

bool lines_next(struct lines *lines, struct bytes *line)
{
    const struct bytes mark = bytes_of_text("\xEF\xBB\xBF");
    struct bytes rest = lines->rest;
    size_t size = 0;

    if (rest.size == 0)
        return false;
    while (size < rest.size && rest.data[size] != '\n' && rest.data[size] != '\r')
        size++;
    *line = bytes_head(rest, size);
    while (bytes_start_with(*line, mark))
        *line = bytes_after(*line, mark.size);

    rest = bytes_after(rest, size);
    lines->rest = bytes_after(rest, bytes_start_with(rest, bytes_of_text("\r\n")) ? 2 : 1);
    lines->number++;
    return true;
}

bool line_is_comment(struct bytes line)
{
    line = text_trim(line);
    return line.size == 0 || line.data[0] == '#';
}
