// SPDX-License-Identifier: GPL-2.0
/* Chooses the output format. */

#include "format.h"

const struct format *chosen_format(const struct request *request)
{
	if (option(request, "json"))
		return &json_format;
	if (option(request, "tsv"))
		return &tsv_format;
	return &text_format;
}
