// The header is C++ too, and its names link as C.
#include <olectl.h>

#include <iostream>
#include <memory>

int main()
{
	std::unique_ptr<olectl, decltype(&olectl_free)> oled(olectl_new(nullptr), olectl_free);
	olectl_status *status = nullptr;

	if (olectl_get_status(oled.get(), &status) < 0) {
		std::cerr << olectl_error_message(oled.get()) << '\n';
		return 1;
	}
	std::cout << status->width << 'x' << status->height << '\n';
	olectl_result_free(status);
}
