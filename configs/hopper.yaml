# A cone with a half-angle of 30 degrees drains 8,000 grains through an opening of 10 diameters.
# The log's `absorbed` column gives the discharge. SI units.
seed: 1
particles:
  - type: fill
    count: 8000
    sizes: {type: uniform, min: 0.0045, max: 0.0055}
    density: 2500
    region: {type: cylinder, origin: [0, 0, 0.23], radius: 0.16, length: 0.26}
fields:
  - {type: uniform, acceleration: [0, 0, -9.81]}
collisions: {type: walton, normal_restitution: 0.5, friction: 0.5}
walls:
  - name: hopper
    type: cone
    origin: [0, 0, 0.095]
    axis: [0, 0, 1]
    bottom_radius: 0.05
    top_radius: 0.16
    length: 0.19
  - {name: bin, type: cylinder, origin: [0, 0, 0.29], axis: [0, 0, 1], radius: 0.16, length: 0.2}
  - {name: gate, type: disk, normal: [0, 0, 1], radius: 0.08}
  - {name: drain, type: plane, origin: [0, 0, -0.1], normal: [0, 0, 1], collisions: {type: absorbing}}
integrator: {type: ballistic}
stages:
  - name: settle
    duration: 0.4
  - name: drain
    duration: 2
    walls:
      - {name: gate, remove: true}
outputs:
  - {type: log, every: 0.01}
  - {type: png, every: 0.1, color_by: speed, color_range: [0, 1]}
