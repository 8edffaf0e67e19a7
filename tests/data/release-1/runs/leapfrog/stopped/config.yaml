seed: 1
particles:
  - type: lattice
    structure: fcc
    cells: [2]
    spacing: 1
    radius: 0.3
    mass: 1
    origin: [-1, -1, -1]
    temperature: 2
    velocity: [0, 0, 0]
  - type: list
    rows:
      - {position: [1.7, 0, 0], velocity: [0, 0, 0], spin: [0, 0, 0], radius: 0.3, mass: 1, id: -1, stuck: drum}
      - {position: [0, 0.5, 1.7], velocity: [0, 0, 0], spin: [0, 0, 0], radius: 0.3, mass: 1, id: -1, stuck: drum}
fields:
  - type: uniform
    acceleration: [0, 0, -1]
periodic: {}
collisions:
  type: walton
  normal_restitution: 0.95
  friction: 0.1
  tangential_restitution: 0
  elastic_below: 0
  contact_time: 0
walls:
  - name: drum
    type: cylinder
    origin: [0, 0, 0]
    motion:
      velocity: [0, 0, 0]
      spin: 0.7
      ramp: 1
    color: "#9fb4c7"
    opacity: 0.3
    axis: [0, 1, 0]
    radius: 2
  - name: front
    type: plane
    origin: [0, -1.5, 0]
    motion:
      velocity: [0, 0, 0]
      spin: 0
      ramp: 0
    color: "#9fb4c7"
    opacity: 0.3
    normal: [0, 1, 0]
  - name: back
    type: plane
    origin: [0, 1.5, 0]
    motion:
      velocity: [0, 0, 0]
      spin: 0
      ramp: 0
    color: "#9fb4c7"
    opacity: 0.3
    normal: [0, 1, 0]
integrator:
  type: leapfrog
  step: 0.03
stuck_prediction: chord
stages:
  - name: turn
    duration: 1
  - name: shake
    duration: 3
    walls:
      - name: front
        motion:
          velocity: [0, 0, 0]
          oscillation:
            amplitude: 0.1
            angular_frequency: 9
            phase: 0
          spin: 0
          ramp: 0
  - name: open
    duration: 2
    particles:
      - type: list
        rows:
          - {position: [0, 3, 0], velocity: [0, -2, 0], spin: [0, 0, 0], radius: 0.2, mass: 1, id: -1}
    walls:
      - name: back
        remove: true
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
    every: 1.36
    from: 0
    folder: frames
    gzip: false
  - name: log
    type: log
    every: 1.365
    from: 0
    folder: frames
    gzip: false
  - name: forces
    type: forces
    every: 0.5
    from: 0
    stage: shake
    folder: frames
    gzip: false
    settle: auto
  - name: slope
    type: slope
    every: 0.7
    from: 0
    folder: frames
    gzip: false
    bins: 3
    neighbours: 0
    within: 1.5
    settle: auto
