# A sphere, balanced on the inside of an upright ring of wire, rolls to and fro. SI units.
# It starts 0.5 rad up a track of radius 0.09 m. A rolling sphere swings as a pendulum 7/5 as long,
# so the period is 0.72 s; without friction it would be 0.61 s. The log's potential energy peaks
# twice a period.
particles:
  - type: list
    rows:
      - {position: [0.04314829847, 0, -0.07898243057], radius: 0.01, mass: 0.01}
fields:
  - {type: uniform, acceleration: [0, 0, -9.81]}
# Friction stops where slip is slower than elastic_below, so a small value makes it roll truly.
collisions: {type: walton, normal_restitution: 0.5, friction: 0.5, elastic_below: 0.002}
walls:
  - {name: hoop, type: ring, axis: [0, 1, 0], radius: 0.1}
integrator: {type: ballistic}
duration: 3
outputs:
  - {type: log, every: 0.005}
  - {type: png, every: 0.12}
