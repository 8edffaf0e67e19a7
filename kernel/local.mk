noinst_LIBRARIES = libkernel.a
libkernel_a_CPPFLAGS = $(KERNEL_CPPFLAGS)
libkernel_a_SOURCES = \
    %D%/base/arena.c %D%/base/arena.h \
    %D%/base/error.c %D%/base/error.h \
    %D%/base/heap.h \
    %D%/base/memory.c %D%/base/memory.h \
    %D%/base/pages.c %D%/base/pages.h \
    %D%/base/permute.h \
    %D%/base/spelling.c %D%/base/spelling.h \
    %D%/base/sum.c %D%/base/sum.h \
    %D%/base/threshold.h \
    %D%/base/width.h \
    %D%/checkpoint/codec.c %D%/checkpoint/codec.h \
    %D%/checkpoint/contacts.c %D%/checkpoint/contacts.h \
    %D%/checkpoint/file.c %D%/checkpoint/file.h \
    %D%/checkpoint/format_1.c \
    %D%/checkpoint/sections.c %D%/checkpoint/sections.h \
    %D%/checkpoint/snapshot.c %D%/checkpoint/snapshot.h \
    %D%/events/choose.h \
    %D%/events/engine.c %D%/events/engine.h \
    %D%/events/journal.h \
    %D%/events/large.c %D%/events/large.h \
    %D%/events/loop.c \
    %D%/events/others.c %D%/events/others.h \
    %D%/events/pacing.c %D%/events/pacing.h \
    %D%/events/prefetch.h \
    %D%/events/queue.c %D%/events/queue.h \
    %D%/events/scan_pairs.h \
    %D%/events/scans.c %D%/events/scans.h \
    %D%/events/scans_avx2.c \
    %D%/events/scans_avx512.c \
    %D%/events/schedule.c %D%/events/schedule.h \
    %D%/events/schedule_grid.c %D%/events/schedule_grid.h \
    %D%/events/skin_end.h \
    %D%/events/verify.c %D%/events/verify.h \
    %D%/events/window.c %D%/events/window.h \
    %D%/gravity/cells.c %D%/gravity/cells.h \
    %D%/gravity/fetch.c %D%/gravity/fetch.h \
    %D%/gravity/long_range.c %D%/gravity/long_range.h \
    %D%/loader/inifile.c %D%/loader/inifile.h \
    %D%/loader/instance.c %D%/loader/instance.h \
    %D%/loader/library.c %D%/loader/library.h \
    %D%/loader/manifest.c %D%/loader/manifest.h \
    %D%/loader/params.c %D%/loader/params.h \
    %D%/loader/properties.c %D%/loader/properties.h \
    %D%/parallel/bisect.c %D%/parallel/bisect.h \
    %D%/parallel/domain.c %D%/parallel/domain.h \
    %D%/parallel/halo.c %D%/parallel/halo.h \
    %D%/parallel/id_map.c %D%/parallel/id_map.h \
    %D%/parallel/layout.c \
    %D%/parallel/ranks.c %D%/parallel/ranks.h \
    %D%/parallel/region.h \
    %D%/parallel/stream.c %D%/parallel/stream.h \
    %D%/physics/contact.c %D%/physics/contact.h \
    %D%/physics/fields.c %D%/physics/fields.h \
    %D%/physics/grain.h \
    %D%/physics/joints.c \
    %D%/physics/materials.h \
    %D%/physics/mount.c \
    %D%/physics/pair.h \
    %D%/physics/predict.c %D%/physics/predict.h \
    %D%/physics/recoil.c %D%/physics/recoil.h \
    %D%/physics/scene.h \
    %D%/physics/space.h \
    %D%/physics/totals.c %D%/physics/totals.h \
    %D%/physics/touches.c %D%/physics/touches.h \
    %D%/physics/wall.c %D%/physics/wall.h \
    %D%/physics/world.c %D%/physics/world.h \
    %D%/search/cuts.c %D%/search/cuts.h \
    %D%/search/dilute.c %D%/search/dilute.h \
    %D%/search/find.c %D%/search/find.h \
    %D%/search/find_avx2.c \
    %D%/search/find_avx512.c \
    %D%/search/grid.c %D%/search/grid.h \
    %D%/search/lists.c %D%/search/lists.h \
    %D%/search/loading.c \
    %D%/search/near_walls.c %D%/search/near_walls.h \
    %D%/search/neighbours.c %D%/search/neighbours.h \
    %D%/search/overlap.c %D%/search/overlap.h \
    %D%/search/skin.c %D%/search/skin.h \
    %D%/search/tree.c %D%/search/tree.h \
    %D%/search/within.c \
    %D%/soft/catches.c \
    %D%/soft/close.h \
    %D%/soft/ghosts.c \
    %D%/soft/history.c \
    %D%/soft/laws.c \
    %D%/soft/lists.c \
    %D%/soft/pairs.c \
    %D%/soft/probe.c %D%/soft/probe.h \
    %D%/soft/quad.h \
    %D%/soft/memos.h \
    %D%/soft/shields.c \
    %D%/soft/skins.c \
    %D%/soft/soft.h \
    %D%/soft/state.c \
    %D%/soft/walls.c \
    %D%/stepping/extremes.c %D%/stepping/extremes.h \
    %D%/stepping/free_wall_fields.c \
    %D%/stepping/free_walls.c \
    %D%/stepping/insert.c \
    %D%/stepping/plan.c \
    %D%/stepping/simulation.c %D%/stepping/simulation.h \
    %D%/stepping/slow_fields.c \
    %D%/stepping/soft_plan.c %D%/stepping/soft_plan.h \
    %D%/stepping/soft_steps.c \
    %D%/stepping/step_guard.c \
    %D%/stepping/steps.c
