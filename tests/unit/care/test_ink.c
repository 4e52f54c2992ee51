#include "pictures.h"
#include "unit.h"

TEST(margins_are_the_dark_rows_and_columns)
{
	struct frame picture = picture_of_block(60, 32, (struct box){ 9, 2, 48, 25 });
	struct margins margins = MARGINS_UNBOUND;
	ink_narrow(&margins, &picture);
	assert_memory_equal(&margins, (&(struct margins){ 9, 3, 2, 5 }), sizeof(margins));

	picture = picture_of_block(60, 32, (struct box){ 0, 31, 1, 1 });
	ink_narrow(&margins, &picture);
	assert_memory_equal(&margins, (&(struct margins){ 0, 3, 2, 0 }), sizeof(margins));
}

TEST(a_move_crops_and_leaves_the_padding_dark)
{
	const struct frame original = picture_of_noise(21, 5, 1);
	for (struct offset by = { 0, -7 }; by.y <= 7; by.y++) {
		for (by.x = -33; by.x <= 33; by.x++) {
			struct frame moved = original, expected;
			frame_init(&expected, 21, 5);
			for (int pixel = 0; pixel < 21 * 5; pixel++) {
				int x = pixel % 21 + by.x, y = pixel / 21 + by.y;
				if (x >= 0 && x < 21 && y >= 0 && y < 5)
					frame_put(&expected, x, y,
						  frame_get(&original, pixel % 21, pixel / 21));
			}
			ink_move(&moved, by);
			assert_true(frame_equal(&moved, &expected));
		}
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(margins_are_the_dark_rows_and_columns),
		cmocka_unit_test(a_move_crops_and_leaves_the_padding_dark),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
