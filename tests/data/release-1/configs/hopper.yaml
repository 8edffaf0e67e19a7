# A cone with a half-angle of 30 degrees drains 4,000 grains through an opening of 10 diameters.
# The log's `absorbed` column gives the discharge. SI units.
seed: 1
particles:
  - type: fill
    count: 4000
    sizes: {type: uniform, min: 0.0045, max: 0.0055}
    density: 2500
    region: {type: cylinder, origin: [0, 0, 0.22], radius: 0.13, length: 0.16}
fields:
  - {type: uniform, acceleration: [0, 0, -9.81]}
collisions: {type: walton, normal_restitution: 0.5, friction: 0.5}
walls:
  - name: hopper
    type: cone
    origin: [0, 0, 0.07]
    axis: [0, 0, 1]
    bottom_radius: 0.05
    top_radius: 0.13
    length: 0.14
  - {name: bin, type: cylinder, origin: [0, 0, 0.22], axis: [0, 0, 1], radius: 0.13, length: 0.16}
  - {name: gate, type: disk, normal: [0, 0, 1], radius: 0.07}
  - {name: drain, type: plane, origin: [0, 0, -0.1], normal: [0, 0, 1], collisions: {type: absorbing}}
integrator: {type: ballistic}
stages:
  - name: settle
    duration: 0.35
  - name: drain
    duration: 1.1
    walls:
      - {name: gate, remove: true}
outputs:
  - {type: log, every: 0.01}
  - {type: png, every: 0.1, color_by: speed, color_range: [0, 1]}
