# A layer of soft grains flows down a rough slope of 24 degrees, and takes Bagnold's velocity profile.
# The slope is periodic, so gravity is tilted. Diameter, mass and gravity are 1.
seed: 1
periodic: {x: [0, 7], y: [0, 6]}
particles:
  - {type: fill, count: 24, radius: 0.5, mass: 1, stuck: base, region: {low: [0, 0, 0], high: [7, 6, 1.5]}}
  - {type: fill, count: 480, radius: [0.45, 0.5, 0.55], mass: 1, velocity: [2, 0, 0],
     region: {low: [0, 0, 1], high: [7, 6, 13]}}
fields:
  - {type: uniform, acceleration: [0.40674, 0, -0.91355]} # [sin, 0, -cos] of the angle
collisions: {type: spring-dashpot, stiffness: 10000, normal_restitution: 0.8, friction: 0.5}
walls:
  - {name: base, type: plane, normal: [0, 0, 1]}
integrator: {type: leapfrog, step: auto}
duration: 140
outputs:
  - {type: profile, along: [0, 0, 1], range: [1, 13], bins: 12, settle: 70, every: 0.2}
  - {type: log}
  - {type: png, every: 10, color_by: vx}
