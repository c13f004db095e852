#include <pthread.h>

#include "support/test.h"

struct object {
    struct object *older;
    uint64_t handle;
    void (*destroy)(uint64_t handle);
};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct object *newest;

static void own(uint64_t handle, void (*destroy)(uint64_t))
{
    struct object *object = malloc(sizeof(*object));
    EXPECT(object);
    pthread_mutex_lock(&lock);
    *object = (struct object){newest, handle, destroy};
    newest = object;
    pthread_mutex_unlock(&lock);
}

void destroy_object(uint64_t handle)
{
    pthread_mutex_lock(&lock);
    struct object **link = &newest;
    while (*link && (*link)->handle != handle)
        link = &(*link)->older;
    struct object *object = *link;
    EXPECT_MSG(object, "the fixture does not own this object");
    *link = object->older;
    pthread_mutex_unlock(&lock);
    object->destroy(handle);
    free(object);
}

const void *object_mark(void)
{
    return newest;
}

void destroy_objects_since(const void *mark)
{
    while (newest != mark)
        destroy_object(newest->handle);
}

#define DEFINE_OWNED(type, destructor)                                                             \
    static void destroy_##type(uint64_t handle)                                                    \
    {                                                                                              \
        destructor(t.device, (Vk##type)handle, NULL);                                              \
    }                                                                                              \
    Vk##type own_##type(Vk##type handle)                                                           \
    {                                                                                              \
        own((uint64_t)handle, destroy_##type);                                                     \
        return handle;                                                                             \
    }

#define DEFINE_PLAIN(type)                                                                         \
    DEFINE_OWNED(type, vkDestroy##type)                                                            \
    Vk##type create_##type(const Vk##type##CreateInfo *info)                                       \
    {                                                                                              \
        Vk##type handle;                                                                           \
        VK_OK(vkCreate##type(t.device, info, NULL, &handle));                                      \
        return own_##type(handle);                                                                 \
    }

PLAIN_OBJECTS(DEFINE_PLAIN)
DEFINE_OWNED(Pipeline, vkDestroyPipeline)
DEFINE_OWNED(DeviceMemory, vkFreeMemory)
