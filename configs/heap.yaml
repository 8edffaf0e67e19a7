# The ledge test: a gate opens, 1 cm grains run off the edge of a rough shelf, and what stays makes a
# heap at the angle of repose. Sweep the friction until the angle is that of your material. SI units.
seed: 1
periodic: {y: [0, 0.04]}
particles:
  - {type: fill, count: 36, radius: 0.005, density: 2500, stuck: shelf, region: {low: [0, 0, 0], high: [0.16, 0.04, 0.015]}}
  - {type: fill, count: 600, sizes: {type: uniform, min: 0.0045, max: 0.0055}, density: 2500,
     region: {low: [0, 0, 0.01], high: [0.16, 0.04, 0.11]}}
fields:
  - {type: uniform, acceleration: [0, 0, -9.81]}
collisions: {type: spring-dashpot, stiffness: 4000, normal_restitution: 0.4, friction: 0.5, rolling_friction: 0.1}
walls:
  - {name: shelf, type: rectangle, origin: [0.08, 0.02, 0], normal: [0, 0, 1], length: 0.16, width: 0.06, opacity: 1}
  - {name: back, type: plane, normal: [1, 0, 0]}
  - {name: gate, type: plane, origin: [0.16, 0, 0], normal: [1, 0, 0]}
  - {name: drain, type: plane, origin: [0, 0, -0.02], normal: [0, 0, 1], collisions: {type: absorbing}, opacity: 0}
integrator: {type: leapfrog, step: auto}
stages:
  - name: settle
    duration: 0.1
  - name: drain
    duration: 2.1
    walls:
      - {name: gate, remove: true}
outputs:
  - {type: slope, span: [0.02, 0.14], across: [1, 0, 0], settle: 2}
  - {type: png, every: 0.1, color_by: start_x, camera: {from: [0, -1, 0.1]}, caption: {time_unit: s, length_unit: m}}
