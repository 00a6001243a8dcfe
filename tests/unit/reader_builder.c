#include "base/builder.h"
#include "base/reader.h"
#include "tests/support/test.h"

TEST(numbers_come_back_as_written)
{
    struct builder out = builder_new(100);
    struct buffer written = { 0 };

    put_u8(&out, 1);
    put_le16(&out, 0x0302);
    put_le32(&out, 0x07060504);
    put_le64(&out, 0x0F0E0D0C0B0A0908);
    put_be16(&out, 0x1011);
    put_be32(&out, 0x12131415);
    assert_ok(builder_finish(&out, &written));
    assert_bytes(bytes_of_buffer(written), hex("0102030405060708090a0b0c0d0e0f101112131415"));

    struct reader in = reader_new(bytes_of_buffer(written));
    ck_assert_uint_eq(read_u8(&in, "a"), 1);
    ck_assert_uint_eq(read_le16(&in, "b"), 0x0302);
    ck_assert_uint_eq(read_le32(&in, "c"), 0x07060504);
    ck_assert_uint_eq(read_le64(&in, "d"), 0x0F0E0D0C0B0A0908);
    ck_assert_uint_eq(read_be16(&in, "e"), 0x1011);
    ck_assert_uint_eq(read_be32(&in, "f"), 0x12131415);
    reader_expect_end(&in, "f");
    assert_ok(reader_check(&in, ERR_BAD_TOKEN, "sample"));
    buffer_free(&written);
}

TEST(the_first_fault_sticks_and_is_named)
{
    struct reader in = reader_new(hex("010203"));

    read_u8(&in, "first");
    ck_assert_uint_eq(read_le32(&in, "second"), 0);
    ck_assert_uint_eq(read_u8(&in, "third"), 0);
    assert_error(reader_check(&in, ERR_BAD_TOKEN, "sample"), ERR_BAD_TOKEN);
    ck_assert_str_eq(error_message(ERR_BAD_TOKEN), "sample: second at offset 1 is cut short");
}

TEST(a_nested_fault_reaches_the_outer_reader)
{
    struct reader outer = reader_new(hex("0102030405"));

    read_le16(&outer, "header");
    struct reader inner = reader_nested(&outer, read_bytes(&outer, 2, "body"));
    read_u8(&inner, "tag");
    read_le16(&inner, "length");
    assert_error(reader_check(&outer, ERR_BAD_TOKEN, "sample"), ERR_BAD_TOKEN);
    assert_contains(error_message(ERR_BAD_TOKEN), "length at offset 3");
}

TEST(a_huge_size_does_not_wrap_around)
{
    struct reader in = reader_new(hex("0102"));
    struct builder out = builder_new(SIZE_MAX);

    read_u8(&in, "first");
    ck_assert_uint_eq(read_bytes(&in, SIZE_MAX, "huge").size, 0);
    ck_assert(!reader_ok(&in));
    put_u8(&out, 1);
    ck_assert_ptr_null(put_space(&out, SIZE_MAX));
    assert_error(out.error, ERR_TOO_LARGE);
    builder_free(&out);
}

TEST(the_builder_stops_at_its_limit)
{
    struct builder out = builder_new(1000);
    struct buffer result = { 0 };

    for (unsigned i = 0; i < 1000; i++)
        put_u8(&out, (uint8_t)i);
    assert_ok(out.error);
    ck_assert_uint_eq(out.data[300], 300 % 256);
    put_u8(&out, 0);
    assert_error(builder_finish(&out, &result), ERR_TOO_LARGE);
    ck_assert_ptr_null(result.data);
}

TEST_EACH(a_limit_below_the_first_allocation_holds_too, 4)
{
    struct builder out = builder_new(_i);

    put_zeros(&out, _i);
    assert_ok(out.error);
    put_u8(&out, 0);
    assert_error(out.error, ERR_TOO_LARGE);
    ck_assert_uint_eq(out.size, _i);
    builder_free(&out);
}

TEST(a_patch_must_fit_its_field_and_the_output)
{
    struct builder out = builder_new(10);

    put_zeros(&out, 4);
    patch_le16(&out, 2, 0xFFFF);
    assert_bytes(builder_view(&out), hex("0000ffff"));
    patch_le16(&out, 2, 0x10000);
    assert_error(out.error, ERR_TOO_LARGE);
    builder_free(&out);

    put_zeros(&out, 4);
    patch_le32(&out, 1, 0);
    assert_error(out.error, ERR_BAD_ARGUMENT);
    builder_free(&out);
}

TEST(a_plain_failure_shows_no_earlier_message_and_loses_no_other)
{
    assert_error(failure(ERR_UNSUPPORTED, "earlier"), ERR_UNSUPPORTED);
    assert_contains(error_message(plain_failure(ERR_UNSUPPORTED)), "no such option");

    assert_error(failure(ERR_BAD_TOKEN, "earlier"), ERR_BAD_TOKEN);
    assert_error(plain_failure(ERR_UNSUPPORTED), ERR_UNSUPPORTED);
    ck_assert_str_eq(error_message(ERR_BAD_TOKEN), "earlier");
}

TEST(every_error_has_its_own_wording)
{
    for (enum err a = OK; a < ERR_COUNT; a++) {
        for (enum err b = OK; b < a; b++) {
            ck_assert_str_ne(error_name(a), error_name(b));
            ck_assert_str_ne(error_message(a), error_message(b));
        }
    }
}
