import { Module } from '@nestjs/common';
import { DatabaseModule } from './database.module.js';
import { ProjectsModule } from './projects/projects.module.js';

@Module({ imports: [DatabaseModule, ProjectsModule] })
export class AppModule {}
