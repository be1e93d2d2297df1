import { Module } from '@nestjs/common';
import { SequelizeModule } from '@nestjs/sequelize';
import { Project } from './projects/project.model.js';
import { Task } from './projects/task.model.js';

@Module({
  imports: [
    SequelizeModule.forRootAsync({
      useFactory: async () => ({
        dialect: 'sqlite',
        storage: process.env.DATABASE_FILE ?? 'tasks.sqlite',
        models: [Project, Task],
        logging: false,
      }),
    }),
  ],
})
export class DatabaseModule {}
