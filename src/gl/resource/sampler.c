#include "gl/resource/sampler.h"
#include "gl/resource/bindless.h"
#include "gl/thread/device_state.h"

#include <stdlib.h>
#include <string.h>

struct shared_sampler {
    struct map_node node;
    uint32_t users;
    GLuint names[SAMPLER_VARIANTS];
};

static void set_filters(GLuint name, const struct sampler_state *state, bool nearest)
{
    static const GLint min_filters[2][2] = {
        {GL_NEAREST_MIPMAP_NEAREST, GL_NEAREST_MIPMAP_LINEAR},
        {GL_LINEAR_MIPMAP_NEAREST, GL_LINEAR_MIPMAP_LINEAR},
    };
    bool mag_linear = !nearest && state->mag_filter == VK_FILTER_LINEAR;
    bool min_linear = !nearest && state->min_filter == VK_FILTER_LINEAR;
    bool mip_linear = !nearest && state->mipmap_mode == VK_SAMPLER_MIPMAP_MODE_LINEAR;
    glSamplerParameteri(name, GL_TEXTURE_MAG_FILTER, mag_linear ? GL_LINEAR : GL_NEAREST);
    glSamplerParameteri(name, GL_TEXTURE_MIN_FILTER, min_filters[min_linear][mip_linear]);
    glSamplerParameterf(name, GL_TEXTURE_MIN_LOD, state->min_lod);
    glSamplerParameterf(name, GL_TEXTURE_MAX_LOD, state->max_lod);
    glSamplerParameterf(name, GL_TEXTURE_LOD_BIAS, state->lod_bias);
    if (!nearest && state->anisotropy > 1.0f && !(state->param & PARAM_PROBES_MASK))
        glSamplerParameterf(name, GL_TEXTURE_MAX_ANISOTROPY, state->anisotropy);
}

static void set_addressing(GLuint name, const struct sampler_state *state, uint32_t variant)
{
    static const GLenum axes[] = {GL_TEXTURE_WRAP_S, GL_TEXTURE_WRAP_T, GL_TEXTURE_WRAP_R};
    static const GLint modes[] = {
        [VK_SAMPLER_ADDRESS_MODE_REPEAT] = GL_REPEAT,
        [VK_SAMPLER_ADDRESS_MODE_MIRRORED_REPEAT] = GL_MIRRORED_REPEAT,
        [VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE] = GL_CLAMP_TO_EDGE,
        [VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER] = GL_CLAMP_TO_BORDER,
        [VK_SAMPLER_ADDRESS_MODE_MIRROR_CLAMP_TO_EDGE] = GL_MIRROR_CLAMP_TO_EDGE,
    };
    for (size_t i = 0; i < ARRAY_SIZE(axes); i++)
        glSamplerParameteri(name, axes[i], modes[state->address[i] % ARRAY_SIZE(modes)]);

    VkClearColorValue border =
        (variant & SAMPLER_SWAPPED) ? swap_red_blue(state->border) : state->border;
    if (variant & SAMPLER_ALPHA)
        border.uint32[0] = border.uint32[1] = border.uint32[2] = border.uint32[3];
    if (state->integer_border)
        glSamplerParameterIiv(name, GL_TEXTURE_BORDER_COLOR, border.int32);
    else
        glSamplerParameterfv(name, GL_TEXTURE_BORDER_COLOR, border.float32);
}

static GLuint create_name(struct gl_context *context, const struct sampler_state *state,
                          uint32_t variant)
{
    GLuint name;
    glCreateSamplers(1, &name);
    context->stats.objects++;
    set_filters(name, state, variant & SAMPLER_NEAREST);
    set_addressing(name, state, variant);
    if (state->compare) {
        glSamplerParameteri(name, GL_TEXTURE_COMPARE_MODE, GL_COMPARE_REF_TO_TEXTURE);
        glSamplerParameteri(name, GL_TEXTURE_COMPARE_FUNC, (GLint)gl_compare(state->compare_op));
    }
    /* Bindless handles ignore the context's own switch. */
    if (GL_HAS(context->caps, ARB_seamless_cubemap_per_texture))
        glSamplerParameteri(name, GL_TEXTURE_CUBE_MAP_SEAMLESS, GL_TRUE);
    return name;
}

static struct shared_sampler *share(struct gl_context *context, const struct sampler_state *state)
{
    struct hash key = hash_of(state, sizeof(*state));
    struct shared_sampler *shared = (struct shared_sampler *)map_find(&context->samplers, key);
    if (!shared) {
        shared = calloc(1, sizeof(*shared));
        if (!shared)
            return NULL;
        shared->node.key = key;
        map_add(&context->samplers, &shared->node);
    }
    shared->users++;
    return shared;
}

uint32_t gl_sampler_make_name(struct gl_context *context, struct gl_sampler *sampler,
                              uint32_t variant)
{
    if (!sampler->shared)
        sampler->shared = share(context, &sampler->state);
    if (!sampler->shared) {
        gl_context_lose(context, "out of host memory");
        return 0;
    }
    const bool is_symmetric = sampler->state.border.uint32[0] == sampler->state.border.uint32[2];
    const uint32_t needed = is_symmetric ? variant & ~(uint32_t)SAMPLER_SWAPPED : variant;
    GLuint *name = &sampler->shared->names[needed];
    if (!*name)
        *name = create_name(context, &sampler->state, needed);
    sampler->names[variant] = *name;
    return *name;
}

void gl_sampler_release(struct gl_context *context, struct gl_sampler *sampler)
{
    struct shared_sampler *shared = sampler->shared;
    if (!shared || --shared->users)
        return;
    for (uint32_t variant = 0; variant < SAMPLER_VARIANTS; variant++) {
        if (shared->names[variant]) {
            gl_bindless_release_sampler(context, shared->names[variant]);
            glDeleteSamplers(1, &shared->names[variant]);
            context->stats.objects--;
        }
    }
    map_remove(&context->samplers, &shared->node);
    free(shared);
}

static uint32_t most_probes(const struct sampler_state *state)
{
    return state->anisotropy > 1 ? (uint32_t)MIN(state->anisotropy, PARAM_PROBES_MASK + 1) : 1;
}

void gl_sampler_state_finish(const struct gl_caps *caps, struct sampler_state *state)
{
    if (state->unnormalized)
        state->param =
            PARAM_UNNORMALIZED | (state->mag_filter == VK_FILTER_NEAREST ? PARAM_NEAREST : 0);
    else if (QUIRK(caps, samplers_drop_anisotropy))
        state->param = most_probes(state) - 1;
}

void gl_sampler_words(const struct gl_sampler *sampler, uint32_t words[SAMPLER_WORD_COUNT])
{
    static const uint32_t modes[] = {
        [VK_SAMPLER_ADDRESS_MODE_REPEAT] = SAMPLER_REPEATS,
        [VK_SAMPLER_ADDRESS_MODE_MIRRORED_REPEAT] = SAMPLER_REPEATS | SAMPLER_MIRRORS,
        [VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE] = 0,
        [VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER] = SAMPLER_HAS_BORDER,
        [VK_SAMPLER_ADDRESS_MODE_MIRROR_CLAMP_TO_EDGE] = SAMPLER_MIRRORS,
    };
    const struct sampler_state *state = &sampler->state;
    uint32_t flags = SAMPLER_MAG_LINEAR * (state->mag_filter == VK_FILTER_LINEAR) |
                     SAMPLER_MIN_LINEAR * (state->min_filter == VK_FILTER_LINEAR) |
                     SAMPLER_MIP_LINEAR * (state->mipmap_mode == VK_SAMPLER_MIPMAP_MODE_LINEAR) |
                     SAMPLER_IN_TEXELS * !!state->unnormalized |
                     SAMPLER_PASSES_LESS * (state->compare_op & 7) |
                     most_probes(state) << SAMPLER_ANISOTROPY_SHIFT;
    for (uint32_t axis = 0; axis < ARRAY_SIZE(state->address); axis++)
        flags |= modes[state->address[axis] % ARRAY_SIZE(modes)] << axis;

    words[SAMPLER_WORD_FLAGS] = flags;
    memcpy(&words[SAMPLER_WORD_BIAS], &state->lod_bias, sizeof(float));
    memcpy(&words[SAMPLER_WORD_MIN_LOD], &state->min_lod, sizeof(float));
    memcpy(&words[SAMPLER_WORD_MAX_LOD], &state->max_lod, sizeof(float));
    memcpy(&words[SAMPLER_WORD_BORDER], &state->border, sizeof(state->border));
}

static void destroy_sampler(struct gl_context *context, struct gl_job *job)
{
    struct gl_sampler *sampler = CONTAINER_OF(job, struct gl_sampler, job);
    handle_table_remove(context->handles, sampler->handle);
    gl_sampler_release(context, sampler);
    free(sampler);
}

void gl_sampler_destroy(struct gl_device *device, struct gl_sampler *sampler)
{
    sampler->job.run = destroy_sampler;
    gl_device_post(device, &sampler->job);
}
