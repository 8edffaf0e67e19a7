seed: 1
particles:
  - type: list
    rows:
      - {position: [0, 0, 1], velocity: [1, 0, 0], spin: [0, 3, 0], radius: 0.5, mass: 1, id: -1}
      - {position: [3, 0.3, 1.2], velocity: [-1, 0, 0], spin: [0, 0, 0], radius: 0.4, mass: 2, id: -1}
      - {position: [6, 2, 0.5], velocity: [0, 0, 0], spin: [0, 0, 0], radius: 0.5, mass: 1, id: -1, stuck: floor}
      - {position: [8, 5, 2.2], velocity: [0, 0, 3], spin: [0, 0, 0], radius: 0.3, mass: 1, id: -1}
fields:
  - type: uniform
    acceleration: [0, 0, -2]
periodic:
  x: [-1, 9]
collisions:
  type: hard-sphere
  normal_restitution: 0.9
  tangential_restitution: 0.5
  elastic_below: auto
  contact_time: auto
walls:
  - name: floor
    type: plane
    origin: [0, 0, 0]
    motion:
      velocity: [0, 0.1, 0]
      spin: 0
      ramp: 0
    color: "#9fb4c7"
    opacity: 0.3
    normal: [0, 0, 1]
  - name: trap
    type: disk
    origin: [8, 5, 3]
    motion:
      velocity: [0, 0, 0]
      spin: 0
      ramp: 0
    collisions:
      type: absorbing
    color: "#9fb4c7"
    opacity: 0.3
    normal: [0, 0, 1]
    radius: 1
integrator:
  type: leapfrog
  step: 0.1
stuck_prediction: chord
stages:
  - name: first
    duration: 0.5
  - name: second
    duration: 2.5
checkpoint:
  every: 1.234
  seconds: 300
engine:
  vector: auto
  skin: auto
  halo: auto
  window: auto
outputs:
  - name: csv
    type: csv
    every: 1
    from: 0
    folder: frames
    gzip: false
  - name: forces
    type: forces
    every: 0.25
    from: 0
    folder: frames
    gzip: false
    settle: auto
