# Stopped while grains come to rest in a jar, so the guards against collapse are at work.
particles:
  - {type: fill, count: 12, radius: 0.3, mass: 1, region: {type: cylinder, origin: [0, 0, 1.5], radius: 1, length: 3}}
fields: [{type: uniform, acceleration: [0, 0, -10]}]
collisions: {type: walton, normal_restitution: 0.4, friction: 0.4}
walls:
  - {name: floor, type: plane, normal: [0, 0, 1]}
  - {name: jar, type: cylinder, axis: [0, 0, 1], radius: 1}
duration: 3
outputs: [{type: csv, every: 0.4}]
