# Stopped within a step of its second stage. A turning drum carries stuck particles over a shaken
# floor, and a later stage adds a particle and takes a wall away.
particles:
  - {type: lattice, cells: 2, spacing: 1, radius: 0.3, mass: 1, temperature: 2, origin: [-1, -1, -1]}
  - type: list
    rows:
      - {position: [1.7, 0, 0], radius: 0.3, mass: 1, stuck: drum}
      - {position: [0, 0.5, 1.7], radius: 0.3, mass: 1, stuck: drum}
fields: [{type: uniform, acceleration: [0, 0, -1]}]
collisions: {type: walton, normal_restitution: 0.95, friction: 0.1, elastic_below: 0, contact_time: 0}
walls:
  - {name: drum, type: cylinder, axis: [0, 1, 0], radius: 2, motion: {spin: 0.7, ramp: 1}}
  - {name: front, type: plane, origin: [0, -1.5, 0], normal: [0, 1, 0]}
  - {name: back, type: plane, origin: [0, 1.5, 0], normal: [0, 1, 0]}
integrator: {type: leapfrog, step: 0.03}
stages:
  - {name: turn, duration: 1}
  - name: shake
    duration: 3
    walls: [{name: front, motion: {oscillation: {amplitude: 0.1, angular_frequency: 9}}}]
  - name: open
    duration: 2
    walls: [{name: back, remove: true}]
    particles: [{type: list, rows: [{position: [0, 3, 0], velocity: [0, -2, 0], radius: 0.2, mass: 1}]}]
outputs:
  - {type: csv, every: 1.36}
  - {type: log, every: 1.365}
  - {type: forces, every: 0.5, stage: shake}
  - {type: slope, every: 0.7, neighbours: 0, bins: 3}
