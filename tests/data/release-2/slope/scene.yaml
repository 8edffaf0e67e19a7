# Friction holds two grains on a slope: one on a plate, and one on a stuck grain.
particles:
  - type: list
    rows:
      - {position: [0, 0, 0.01], radius: 0.01, mass: 0.01}
      - {position: [0.1, 0, 0.01], radius: 0.01, mass: 0.01, stuck: floor}
      - {position: [0.1, 0, 0.03], radius: 0.01, mass: 0.01}
walls:
  - {name: floor, type: rectangle, normal: [0, 0, 1], length: 1, width: 1}
fields:
  - {type: uniform, acceleration: [1, 0, -9]}
collisions: {type: spring-dashpot, normal_restitution: 0.3, friction: 0.8, rolling_friction: 0.8, cohesion: 3}
outputs: []
duration: 1
