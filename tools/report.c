#include "tools/report.h"

#include <stdarg.h>

#include "tools/printable.h"

static void start_json_value(struct report *report, const char *key)
{
    if (report->needs_comma)
        fputs(", ", report->out);
    if (key != NULL)
        fprintf(report->out, "\"%s\": ", key);
    report->needs_comma = true;
}

static void start_line(const struct report *report, const char *key, const char *after_key)
{
    fprintf(report->out, "%*s", (int)(2 * report->depth), "");
    if (key == NULL)
        return;
    for (const char *at = key; *at != '\0'; at++)
        fputc(*at == '_' ? ' ' : *at, report->out);
    fputs(after_key, report->out);
}

static void start_value(struct report *report, const char *key)
{
    if (report->json)
        start_json_value(report, key);
    else
        start_line(report, key, ": ");
}

static void end_value(const struct report *report)
{
    if (!report->json)
        fputc('\n', report->out);
}

static void open_group(struct report *report, const char *key, char bracket)
{
    if (report->json) {
        start_json_value(report, key);
        fputc(bracket, report->out);
    } else {
        start_line(report, key, ":\n");
    }
    report->depth++;
    report->needs_comma = false;
}

static void close_group(struct report *report, char bracket)
{
    if (report->json)
        fputc(bracket, report->out);
    report->depth--;
    report->needs_comma = true;
}

struct report report_begin(FILE *out, bool json)
{
    if (json)
        fputc('{', out);
    return (struct report){ .out = out, .json = json };
}

void report_end(struct report *report)
{
    if (report->json)
        fputs("}\n", report->out);
}

void report_open(struct report *report, const char *key)
{
    open_group(report, key, '{');
}

void report_close(struct report *report)
{
    close_group(report, '}');
}

void report_open_list(struct report *report, const char *key)
{
    open_group(report, key, '[');
}

void report_close_list(struct report *report)
{
    close_group(report, ']');
}

const char *report_open_item(struct report *report, const char *name)
{
    if (!report->json)
        return name;
    report_open(report, NULL);
    report_words(report, "name", "%s", name);
    return "value";
}

void report_close_item(struct report *report)
{
    if (report->json)
        report_close(report);
}

void report_words(struct report *report, const char *key, const char *format, ...)
{
    char words[1024];
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(words, sizeof(words), format, arguments);
    va_end(arguments);

    start_value(report, key);
    if (report->json)
        print_json_string(report->out, bytes_of_text(words));
    else
        fputs(words, report->out);
    end_value(report);
}

void report_text(struct report *report, const char *key, struct bytes text)
{
    start_value(report, key);
    if (report->json) {
        print_json_string(report->out, text);
    } else {
        fputc('"', report->out);
        print_escaped(report->out, text);
        fputc('"', report->out);
    }
    end_value(report);
}

void report_hex(struct report *report, const char *key, struct bytes value)
{
    const char *quote_mark = report->json || value.size == 0 ? "\"" : "";

    start_value(report, key);
    fputs(quote_mark, report->out);
    for (size_t i = 0; i < value.size; i++)
        fprintf(report->out, "%02x", value.data[i]);
    fputs(quote_mark, report->out);
    end_value(report);
}

void report_number(struct report *report, const char *key, size_t number)
{
    start_value(report, key);
    fprintf(report->out, "%zu", number);
    end_value(report);
}
