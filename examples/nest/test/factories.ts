import { association, defineFactory, many, sequence } from 'factory-jest';
import { Project } from '../src/projects/project.model.js';
import { Task } from '../src/projects/task.model.js';

export const project = defineFactory('project', {
  model: Project,
  attributes: { name: sequence((n) => `Project ${n}`) },
  traits: { withTasks: { tasks: many('task', 2) } },
});

export const task = defineFactory('task', {
  model: Task,
  attributes: { title: 'A task', project: association() },
  traits: { finished: { done: true } },
});
