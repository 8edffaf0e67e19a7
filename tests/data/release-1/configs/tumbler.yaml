# The tumbler of Richardson et al. (2011), built from nothing: a drum is lined with grains, half
# filled, and turned at Froude number 0.1. SI units. For another Froude number Fr, set
#   --set stages.turn.walls.drum.motion.spin=<sqrt(Fr * 9.81 / 0.030)>
seed: 1
particles:
  - type: fill
    count: 600
    radius: 0.00053
    density: 2500
    temperature: 4.0e-7 # some 0.5 m/s, to carry each grain to the drum
    region: &inside {type: cylinder, axis: [0, 1, 0], radius: 0.030, length: 0.005}
collisions: &smooth {type: hard-sphere}
walls:
  - name: drum
    type: cylinder
    axis: [0, 1, 0]
    radius: 0.03106
    collisions: {type: sticky}
  - {name: front, type: plane, origin: [0, -0.0025, 0], normal: [0, 1, 0], collisions: *smooth, opacity: 0}
  - {name: back, type: plane, origin: [0, 0.0025, 0], normal: [0, 1, 0], collisions: *smooth, opacity: 0}
integrator: {type: ballistic}
stages:
  - name: line # about 400 grains stick; the rest join the bed
    duration: 0.5
  - name: fill
    duration: 0.2
    fields:
      - {type: uniform, acceleration: [0, 0, -9.81]}
    collisions: {type: hard-sphere, normal_restitution: 0.64, tangential_restitution: 0.8, elastic_below: 0.02}
    walls:
      - name: drum
        collisions: {type: hard-sphere, normal_restitution: 0.64, elastic_below: 0.02}
    particles:
      - {type: fill, count: 5913, radius: 0.00053, density: 2500, region: *inside}
    integrator: {type: leapfrog, step: 2.0e-5}
  - name: turn
    duration: 0.6
    walls:
      - {name: drum, motion: {spin: 5.718391, ramp: 0.1}}
outputs:
  - {type: slope, every: 0.01, stage: turn}
  - {type: forces, every: 0.01, stage: turn}
  - {type: log, every: 0.01}
  - {type: png, every: 0.05, color_by: speed, color_range: [0, 0.4], camera: {from: [0, -1, 0]}}
