# Grains poured into an upright cylinder that an inclined plane cuts across. SI units.
seed: 1
particles:
  - type: fill
    count: 800
    radius: 0.004
    density: 2500
    region: {type: cylinder, origin: [0, 0, 0.12], radius: 0.05, length: 0.14}
fields:
  - {type: uniform, acceleration: [0, 0, -9.81]}
collisions: {type: walton, normal_restitution: 0.7, friction: 0.4}
walls:
  - {name: tube, type: cylinder, origin: [0, 0, 0.07], axis: [0, 0, 1], radius: 0.05, length: 0.26}
  - {name: ramp, type: plane, normal: [0.6, 0, 0.8]}
integrator: {type: ballistic}
duration: 1
outputs:
  - {type: log}
  - {type: forces}
  - {type: png, every: 0.04}
