# checkpoint.scree is this run at time 1.234, in format 2. It must never be written again.
particles:
  - type: list
    rows:
      - {position: [0, 0, 1], velocity: [1, 0, 0], spin: [0, 3, 0], radius: 0.5, mass: 1}
      - {position: [3, 0.3, 1.2], velocity: [-1, 0, 0], radius: 0.4, mass: 2}
      - {position: [6, 2, 0.5], radius: 0.5, mass: 1, stuck: floor}
      - {position: [8, 5, 2.2], velocity: [0, 0, 3], radius: 0.3, mass: 1}
periodic: {x: [-1, 9]}
fields: [{type: uniform, acceleration: [0, 0, -2]}]
collisions: {type: hard-sphere, normal_restitution: 0.9, tangential_restitution: 0.5}
walls:
  - {name: floor, type: plane, normal: [0, 0, 1], motion: {velocity: [0, 0.1, 0]}}
  - {name: trap, type: disk, origin: [8, 5, 3], normal: [0, 0, 1], radius: 1, collisions: {type: absorbing}}
integrator: {type: leapfrog, step: 0.1}
stages: [{name: first, duration: 0.5}, {name: second, duration: 2.5}]
checkpoint: {every: 1.234}
outputs: [{type: csv, every: 1}, {type: forces, every: 0.25}]
