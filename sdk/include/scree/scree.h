/* Everything that a plugin of any kind usually needs. */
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
#include <scree/random.h>
#include <scree/source.h>

#endif
