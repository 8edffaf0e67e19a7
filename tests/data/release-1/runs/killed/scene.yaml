# Killed, so frames and rows follow its last checkpoint, and it has no summary. A piston closes on a
# gas between a sticky wall and an absorbing one.
periodic: {y: [0, 4], z: [0, 4]}
particles:
  - {type: lattice, cells: 2, spacing: 2, radius: 0.4, mass: 1, temperature: 1}
collisions: {type: hard-sphere, normal_restitution: 0.9, tangential_restitution: 0.5, elastic_below: 0, contact_time: 0}
walls:
  - {name: piston, type: plane, normal: [1, 0, 0], motion: {velocity: [0.1, 0, 0]}}
  - {name: glue, type: plane, origin: [4, 0, 0], normal: [1, 0, 0], collisions: {type: sticky}}
  - {name: drain, type: sphere, origin: [2, 2, 2], radius: 0.3, collisions: {type: absorbing}}
duration: 8
checkpoint: {every: 1.3}
outputs:
  - {type: csv, every: 1.7}
  - {type: log, every: 0.4}
