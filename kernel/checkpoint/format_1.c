/* Format 1 held the same records, one after another, without names or sizes. */
#include "checkpoint/sections.h"

enum { WORD = 8 };

static void copy_words(Codec *from, Codec *to, size_t count) {
    size_t size = count * WORD;
    if (size > from->bytes.count - from->at) {
        from->overran = true;
    } else if (size) {
        codec_raw(from, bytes_extend(&to->bytes, size), size);
    }
}

/* Copies a count of items of at least `size` bytes, and returns it. */
static size_t copy_count(Codec *from, Codec *to, size_t size) {
    size_t count = 0;
    Codec ahead = *from;
    codec_count(&ahead, &count, size);
    from->overran = ahead.overran;
    copy_words(from, to, 1);
    return from->overran ? 0 : count;
}

static void copy_text_of(Codec *from, Codec *to) {
    size_t length = copy_count(from, to, 1);
    codec_raw(from, bytes_extend(&to->bytes, length), length);
}

void sections_from_format_1(Codec *codec, Sections *sections) {
    enum { CURSOR = 13, FRAME = 7, RUN = 3, COUNTS = 4, IMPULSE = 3 * 69, CLOCK = 4 };
    sections->is_reading = true;
    copy_text_of(codec, sections_get(sections, "settings"));
    copy_words(codec, sections_get(sections, "cursor"), CURSOR);
    copy_words(codec, sections_get(sections, "frame"), FRAME);
    copy_words(codec, sections_get(sections, "particles"), 1);
    copy_words(codec, sections_get(sections, "run"), RUN);

    Codec *to = sections_get(sections, "totals");
    size_t walls = copy_count(codec, to, (size_t)IMPULSE * WORD);
    copy_words(codec, to, 1 + COUNTS * (walls + 1) + IMPULSE * walls);

    to = sections_get(sections, "integrator");
    copy_words(codec, to, copy_count(codec, to, WORD));

    to = sections_get(sections, "outputs");
    for (size_t left = copy_count(codec, to, WORD); left > 0; left--) {
        copy_text_of(codec, to);
        copy_text_of(codec, to);
        copy_words(codec, to, CLOCK);
        copy_words(codec, to, copy_count(codec, to, WORD));
    }
    to = sections_get(sections, "files");
    for (size_t left = copy_count(codec, to, WORD); left > 0; left--) {
        copy_text_of(codec, to);
        copy_words(codec, to, 1);
    }
    copy_words(codec, to, 1);
}
