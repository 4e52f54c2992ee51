/*
 * Varlink error names, and the errno that stands for each in the daemon and in libolectl:
 *
 *   EINVAL   InvalidParameter   EBADMSG  BadMessage      E2BIG   LimitExceeded
 *   EACCES   PermissionDenied   ENODEV   NoSuchPanel     ENOENT  NoSuchScreen
 *   ESRCH    NoSuchItem         ENOTSUP  NotSupported    EIO     PanelFault
 *   ENOPKG   FontMissing        ENOSYS   MethodNotFound  EPROTO  ExpectedMore
 *   EPROTONOSUPPORT  InterfaceNotFound                   any other (EREMOTEIO)  Failed
 */
#pragma once

/* Both use the positive errno. */
const char *errors_name_of(int error);
int errors_number_of(const char *name);
