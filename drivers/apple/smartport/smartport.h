/* SPDX-License-Identifier: GPL-2.0 */
/* The SmartPort calls, and the ProDOS 8 driver calls, which address the same units. */
#ifndef A2SCSI_SMARTPORT_SMARTPORT_H
#define A2SCSI_SMARTPORT_SMARTPORT_H

#include "apple/call/call.h"

/* smartport.c */
bool call_smartport_sends(const struct a2scsi_call *args);
int call_select_unit(struct call *call, unsigned int unit);
u32 call_smartport_block_size(const struct call *call);
int call_smartport(struct call *call);

/* status.c */
int call_smartport_last_error(struct call *call);
int call_smartport_status(struct call *call, bool extended);

/* control.c */
int call_smartport_control(struct call *call);

/* cd.c */
int call_smartport_cd(struct call *call);

/* prodos.c */
bool call_prodos_sends(const struct a2scsi_call *args);
int call_prodos(struct call *call);

#endif /* A2SCSI_SMARTPORT_SMARTPORT_H */
