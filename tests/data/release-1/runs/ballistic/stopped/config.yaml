seed: 1
particles:
  - type: lattice
    structure: fcc
    cells: [2]
    spacing: 2
    radius: 0.4
    mass: 1
    origin: [0, 0, 0.5]
    temperature: 1
    velocity: [0, 0, 0]
fields:
  - type: uniform
    acceleration: [0, 0, -1]
periodic:
  x: [0, 4]
  y: [0, 4]
collisions:
  type: hard-sphere
  normal_restitution: 1
  tangential_restitution: 1
  elastic_below: 0
  contact_time: 0
walls:
  - name: floor
    type: plane
    origin: [0, 0, 0]
    motion:
      velocity: [0, 0, 0]
      spin: 0
      ramp: 0
    color: "#9fb4c7"
    opacity: 0.3
    normal: [0, 0, 1]
integrator:
  type: ballistic
  step: auto
stuck_prediction: chord
duration: 12
checkpoint:
  seconds: 300
engine:
  vector: auto
  skin: auto
  halo: auto
  window: auto
outputs:
  - name: csv
    type: csv
    every: 2.3
    from: 0
    folder: frames
    gzip: false
  - name: log
    type: log
    every: 1.5
    from: 0
    folder: frames
    gzip: false
  - name: heights
    type: heights
    every: 0.9
    from: 0
    folder: frames
    gzip: false
    floor: 0
    settle: 1
  - name: forces
    type: forces
    every: 1.1
    from: 0
    folder: frames
    gzip: false
    settle: auto
  - name: vtk
    type: vtk
    every: 5
    from: 0
    folder: vtk
    gzip: false
    walls: true
