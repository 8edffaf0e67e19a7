# A 4 cm steel ball falls at 0.2 m/s into 1 cm gravel, under a hundredth of Earth's gravity. SI units.
seed: 1
particles:
  - type: fill
    count: 1200
    sizes: {type: uniform, min: 0.004, max: 0.006}
    density: 2700
    region: {type: cylinder, origin: [0, 0, 0.0425], radius: 0.07, length: 0.085}
fields:
  - {type: uniform, acceleration: [0, 0, -0.1]}
collisions: {type: spring-dashpot, stiffness: 800, normal_restitution: 0.5, friction: 0.4}
walls:
  - {name: floor, type: disk, normal: [0, 0, 1], radius: 0.08, opacity: 1}
  - {name: pot, type: cylinder, origin: [0, 0, 0.07], axis: [0, 0, 1], radius: 0.07, length: 0.14}
integrator: {type: leapfrog, step: auto}
stages:
  - name: settle
    duration: 1
  - name: impact
    duration: 1.5
    particles:
      - type: list # its id is 1200, after the gravel's
        rows:
          - {position: [0, 0, 0.107], velocity: [0, 0, -0.2], radius: 0.02, mass: 0.261}
outputs:
  - {type: track, ids: [1200], stage: impact, every: 0.01, settle: 2.3}
  - {type: png, stage: impact, every: 0.05, color_by: start_z, cut: {normal: [0, -1, 0]},
     caption: {time_unit: s, length_unit: m}}
