#include "proto/errors.h"

#include <errno.h>
#include <string.h>

#include "proto/basics.h"

static const struct {
	int number;
	const char *name;
} errors[] = {
	{ EINVAL, "org.varlink.service.InvalidParameter" },
	{ EACCES, "org.varlink.service.PermissionDenied" },
	{ ENOSYS, "org.varlink.service.MethodNotFound" },
	{ EPROTO, "org.varlink.service.ExpectedMore" },
	{ EPROTONOSUPPORT, "org.varlink.service.InterfaceNotFound" },
	{ EBADMSG, "io.oledd.BadMessage" },
	{ E2BIG, "io.oledd.LimitExceeded" },
	{ ENODEV, "io.oledd.NoSuchPanel" },
	{ ENOENT, "io.oledd.NoSuchScreen" },
	{ ESRCH, "io.oledd.NoSuchItem" },
	{ ENOTSUP, "io.oledd.NotSupported" },
	{ ENOPKG, "io.oledd.FontMissing" },
	{ EIO, "io.oledd.PanelFault" },
};

const char *errors_name_of(int error)
{
	for (size_t i = 0; i < COUNT_OF(errors); i++)
		if (errors[i].number == error)
			return errors[i].name;
	return "io.oledd.Failed";
}

int errors_number_of(const char *name)
{
	for (size_t i = 0; i < COUNT_OF(errors); i++)
		if (strcmp(errors[i].name, name) == 0)
			return errors[i].number;
	return EREMOTEIO;
}
