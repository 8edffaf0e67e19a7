# The tumbler of Brucks et al. (2007) with its real beads, as soft spheres: 50,000 of diameter
# 0.53 +- 0.05 mm, in a rough drum whose end plates turn and rub. The drum goes through six Froude
# numbers, at a spin of sqrt(Fr * 9.81 / 0.030). SI units. It takes half an hour.
seed: 1
particles:
  - type: fill
    count: 2000
    stuck: drum
    sizes: &beads {type: uniform, min: 0.00024, max: 0.00029}
    density: 2500
    region: {type: cylinder, axis: [0, 1, 0], radius: 0.031, length: 0.005}
    inside: drum
  - type: fill
    count: 50000
    sizes: *beads
    density: 2500
    region: {low: [-0.03, -0.0025, -0.03], high: [0.03, 0.0025, 0.012]}
    inside: drum
fields:
  - {type: uniform, acceleration: [0, 0, -9.81]}
# Far softer than glass, for a long step: the mean overlap is under 1% of a radius.
collisions: {type: spring-dashpot, stiffness: 20, normal_restitution: 0.64, friction: 0.5}
walls:
  - {name: drum, type: cylinder, axis: [0, 1, 0], radius: 0.03053}
  - {name: front, type: plane, origin: [0, -0.0025, 0], normal: [0, 1, 0], opacity: 0}
  - {name: back, type: plane, origin: [0, 0.0025, 0], normal: [0, 1, 0], opacity: 0}
integrator: {type: leapfrog, step: 2.0e-5}
stages:
  - {name: settle, duration: 0.08}
  - name: froude-0_01
    duration: 0.5
    walls: [{name: drum, motion: &fr01 {spin: 1.8083}}, {name: front, motion: *fr01}, {name: back, motion: *fr01}]
  - name: froude-0_001
    duration: 0.3
    walls: [{name: drum, motion: &fr001 {spin: 0.5718}}, {name: front, motion: *fr001}, {name: back, motion: *fr001}]
  - name: froude-0_05
    duration: 0.3
    walls: [{name: drum, motion: &fr05 {spin: 4.0435}}, {name: front, motion: *fr05}, {name: back, motion: *fr05}]
  - name: froude-0_1
    duration: 0.25
    walls: [{name: drum, motion: &fr1 {spin: 5.7184}}, {name: front, motion: *fr1}, {name: back, motion: *fr1}]
  - name: froude-0_3
    duration: 0.25
    walls: [{name: drum, motion: &fr3 {spin: 9.9045}}, {name: front, motion: *fr3}, {name: back, motion: *fr3}]
  - name: froude-0_5
    duration: 0.25
    walls: [{name: drum, motion: &fr5 {spin: 12.7867}}, {name: front, motion: *fr5}, {name: back, motion: *fr5}]
outputs:
  - {type: slope, every: 0.01, span: [-0.018, 0]}
  - {type: log, every: 0.05}
  - {type: png, every: 0.1, color_by: speed, color_range: [0, 0.4], camera: {from: [0, -1, 0]}}
