seed: 1
particles:
  - type: lattice
    structure: fcc
    cells: [2]
    spacing: 2
    radius: 0.4
    mass: 1
    temperature: 1
    velocity: [0, 0, 0]
periodic:
  y: [0, 4]
  z: [0, 4]
collisions:
  type: hard-sphere
  normal_restitution: 0.9
  tangential_restitution: 0.5
  elastic_below: 0
  contact_time: 0
walls:
  - name: piston
    type: plane
    origin: [0, 0, 0]
    motion:
      velocity: [0.1, 0, 0]
      spin: 0
      ramp: 0
    color: "#9fb4c7"
    opacity: 0.3
    normal: [1, 0, 0]
  - name: glue
    type: plane
    origin: [4, 0, 0]
    motion:
      velocity: [0, 0, 0]
      spin: 0
      ramp: 0
    collisions:
      type: sticky
    color: "#9fb4c7"
    opacity: 0.3
    normal: [1, 0, 0]
  - name: drain
    type: sphere
    origin: [2, 2, 2]
    motion:
      velocity: [0, 0, 0]
      spin: 0
      ramp: 0
    collisions:
      type: absorbing
    color: "#9fb4c7"
    opacity: 0.3
    radius: 0.3
    axis: [0, 0, 1]
integrator:
  type: ballistic
  step: auto
stuck_prediction: chord
duration: 8
checkpoint:
  every: 1.3
  seconds: 300
engine:
  vector: auto
  skin: auto
  halo: auto
  window: auto
outputs:
  - name: csv
    type: csv
    every: 1.7
    from: 0
    folder: frames
    gzip: false
  - name: log
    type: log
    every: 0.4
    from: 0
    folder: frames
    gzip: false
