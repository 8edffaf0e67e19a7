# `make images` redraws the manual's pictures. The beads take twenty minutes.
IMAGE_OUTPUT = type: png, samples: 3, height: 440
ATMOSPHERE_CAMERA = {low: [-1.02, -1.02, -0.02], high: [1.02, 1.02, 2.8], from: [0, -1, 0.25]}

images: all
	./scree run $(srcdir)/configs/atmosphere.yaml --out image-runs/atmosphere --force --quiet \
	    --set duration=1.0e-3 \
	    --set 'outputs=[{$(IMAGE_OUTPUT), width: 330, from: 1.0e-3, camera: $(ATMOSPHERE_CAMERA)}]'
	./scree run $(srcdir)/tests/data/drum.yaml --out image-runs/tumbler --force --quiet \
	    --set duration=0.4 --set walls.drum.motion.spin=9.9045 \
	    --set walls.front.opacity=0 --set walls.back.opacity=0 \
	    --set 'outputs=[{$(IMAGE_OUTPUT), width: 440, from: 0.4}]'
	for name in atmosphere tumbler; do \
	    cp image-runs/$$name/frames/000000.png $(srcdir)/docs/images/$$name.png || exit 1; \
	done
	for name in asteroid rubble-pile; do \
	    ./scree run $(srcdir)/configs/$$name.yaml --out image-runs/$$name --force --quiet && \
	    cp $$(ls image-runs/$$name/frames/*.png | tail -n 1) $(srcdir)/docs/images/$$name.png || exit 1; \
	done
	./scree run $(srcdir)/configs/beads.yaml --out image-runs/beads --force --quiet --set duration=1.4
	cp image-runs/beads/frames/000014.png $(srcdir)/docs/images/beads.png
	rm -rf image-runs

.PHONY: images
