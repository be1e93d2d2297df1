import { Controller, Get, Param, ParseIntPipe, Post } from '@nestjs/common';
import { ProjectsService } from './projects.service.js';

@Controller('projects')
export class ProjectsController {
  constructor(private readonly projects: ProjectsService) {}

  @Get(':id/tasks')
  openTasks(@Param('id', ParseIntPipe) id: number) {
    return this.projects.openTasks(id);
  }

  @Post(':id/archive')
  archive(@Param('id', ParseIntPipe) id: number) {
    return this.projects.archive(id);
  }
}
