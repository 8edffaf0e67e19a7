/* Everything that a plugin of any kind usually needs.

   The ABI, which a built plugin shares with Scree, is plugin.h, param.h, vec.h, frame.h, motion.h,
   law.h and a header for each kind: wall.h, collision.h, integrator.h, field.h, source.h and
   output.h. Every other header is a helper: inline code that is compiled into the plugin, and may
   be left unused. */
#ifndef SCREE_SCREE_H
#define SCREE_SCREE_H

#include <scree/collision.h>
#include <scree/contact_time.h>
#include <scree/field.h>
#include <scree/guard.h>
#include <scree/integrator.h>
#include <scree/lathe.h>
#include <scree/march.h>
#include <scree/output.h>
#include <scree/radial.h>
#include <scree/random.h>
#include <scree/revolution.h>
#include <scree/source.h>

#endif
