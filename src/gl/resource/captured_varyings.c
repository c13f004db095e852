#include "gl/resource/captured_varyings.h"

#include <epoxy/gl.h>
#include <stdlib.h>
#include <string.h>

#include "shader/contract/capture.h"

bool gl_name_captured_varyings(uint32_t program, const char *const glsl[STAGE_COUNT])
{
    const char *line = NULL;
    for (uint32_t stage = 0; !line && stage < STAGE_FRAGMENT; stage++)
        line = glsl[stage] ? strstr(glsl[stage], SHADER_CAPTURE_LINE) : NULL;
    if (!line)
        return true;

    line += strlen(SHADER_CAPTURE_LINE);
    size_t length = strcspn(line, "\n");
    char *list = strndup(line, length);
    const char **names = (const char **)malloc((length / 2 + 1) * sizeof(*names));
    bool named = list && names;
    if (named) {
        GLsizei count = 0;
        char *rest = NULL;
        for (char *name = strtok_r(list, " ", &rest); name; name = strtok_r(NULL, " ", &rest))
            names[count++] = name;
        glTransformFeedbackVaryings(program, count, names, GL_INTERLEAVED_ATTRIBS);
    }
    free((void *)names);
    free(list);
    return named;
}
