/* SPDX-License-Identifier: GPL-2.0 */
/* GS/OS's device calls. */
#ifndef A2SCSI_GSOS_GSOS_H
#define A2SCSI_GSOS_GSOS_H

#include "apple/call/call.h"

/* gsos.c */
bool call_gsos_sends(const struct a2scsi_call *args);
int call_gsos(struct call *call);

/* info.c */
bool call_is_linked(const struct call *call, bool on_line);
int call_gsos_info(struct call *call);
int call_gsos_rename(struct call *call);

/* status.c */
int call_gsos_status(struct call *call);

/* control.c */
int call_gsos_control(struct call *call);

/* subcall.c */
int call_gsos_subcall(struct call *call);

/* map.c */
int call_get_map(struct call *call);
int call_set_map(struct call *call);
int call_set_owner(struct call *call);

static inline bool call_has_format_options(const struct call *call)
{
	return call_has_blocks(call) && call->device->identity.kind != A2SCSI_KIND_CD &&
	       !call->device->entry;
}

#endif /* A2SCSI_GSOS_GSOS_H */
