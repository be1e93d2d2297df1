import { Injectable, NotFoundException } from '@nestjs/common';
import { InjectModel } from '@nestjs/sequelize';
import { Sequelize } from 'sequelize-typescript';
import { Project } from './project.model.js';
import { Task } from './task.model.js';

@Injectable()
export class ProjectsService {
  constructor(
    private readonly sequelize: Sequelize,
    @InjectModel(Project) private readonly projects: typeof Project,
    @InjectModel(Task) private readonly tasks: typeof Task,
  ) {}

  openTasks(projectId: number): Promise<Task[]> {
    return this.tasks.findAll({ where: { projectId, done: false }, order: ['id'] });
  }

  archive(id: number): Promise<Project> {
    return this.sequelize.transaction(async (transaction) => {
      const project = await this.projects.findByPk(id, { transaction });
      if (!project) throw new NotFoundException();
      await this.tasks.update({ done: true }, { where: { projectId: id }, transaction });
      return project.update({ archived: true }, { transaction });
    });
  }
}
