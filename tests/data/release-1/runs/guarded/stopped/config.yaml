seed: 1
particles:
  - type: fill
    count: 12
    region:
      type: cylinder
      origin: [0, 0, 1.5]
      axis: [0, 0, 1]
      radius: 1
      length: 3
    radius: [0.3]
    sizes:
      type: listed
    mass: 1
    temperature: 0
    velocity: [0, 0, 0]
fields:
  - type: uniform
    acceleration: [0, 0, -10]
periodic: {}
collisions:
  type: walton
  normal_restitution: 0.4
  friction: 0.4
  tangential_restitution: 0
  elastic_below: auto
  contact_time: auto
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
  - name: jar
    type: cylinder
    origin: [0, 0, 0]
    motion:
      velocity: [0, 0, 0]
      spin: 0
      ramp: 0
    color: "#9fb4c7"
    opacity: 0.3
    axis: [0, 0, 1]
    radius: 1
integrator:
  type: ballistic
  step: auto
stuck_prediction: chord
duration: 3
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
    every: 0.4
    from: 0
    folder: frames
    gzip: false
