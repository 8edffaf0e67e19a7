# A spout feeds 0.3 kg of pellets a second onto a belt, which throws them off its end.
# The slope of the log's `absorbed` column is the throughput. SI units.
seed: 1
particles:
  - type: inflow
    mass_rate: 0.3
    sizes: {type: uniform, min: 0.003, max: 0.005}
    density: 1200
    velocity: [0, 0, -0.5]
    region: {type: cylinder, origin: [-0.22, 0, 0.09], radius: 0.03, length: 0.03}
fields:
  - {type: uniform, acceleration: [0, 0, -9.81]}
collisions: {type: walton, normal_restitution: 0.4, friction: 0.5}
walls:
  - name: belt
    type: rectangle
    normal: [0, 0, 1]
    along: [1, 0, 0]
    length: 0.6
    width: 0.1
    motion: {surface_velocity: [1, 0, 0]}
  - {name: left, type: rectangle, origin: [0, 0.05, 0.02], normal: [0, 1, 0], along: [1, 0, 0], length: 0.6, width: 0.04}
  - {name: right, type: rectangle, origin: [0, -0.05, 0.02], normal: [0, 1, 0], along: [1, 0, 0], length: 0.6, width: 0.04}
  - {name: back, type: rectangle, origin: [-0.3, 0, 0.02], normal: [1, 0, 0], along: [0, 1, 0], length: 0.1, width: 0.04}
  - {name: bin, type: plane, origin: [0, 0, -0.15], normal: [0, 0, 1], collisions: {type: absorbing}}
integrator: {type: ballistic}
duration: 3
outputs:
  - {type: log, every: 0.02}
  - {type: png, every: 0.25, color_by: speed, color_range: [0, 1.5]}
